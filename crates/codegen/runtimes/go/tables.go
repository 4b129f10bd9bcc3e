// ellkay:begin imports

package main

// ellkay:end

// The grammar's tables. Among the kinds, 0 stands for "there is none".

// ellkay:begin tables
const kindCount, bomKind, newlineKind, indentKind, dedentKind = 1, 0, 0, 0, 0

const symbolCount, threadCallees, contextWidth, watchesContext = 1, 0, 1, false

var (
	modesTable, classesTable, transitionsTable, conditionsTable []uint32
	tokensTable, effectsTable, codeTable, rowsTable             []uint32
	statesTable, pointsTable, lookaheadTable, setsTable         []uint32
	namedTable, entriesTable                                    []uint32
	threadStepsTable, threadRowsTable, threadTargetsTable       []uint32
	threadArmsTable, threadStatesTable                          []uint32
	contextTokensTable, contextSymbolsTable, contextKindsTable  []uint32
	contextBytesTable, contextScansTable, contextRescansTable   []uint32
	textsTable, aliasesTable, pointNamesTable, nameListsTable   []uint32
	shapesTable                                                 []uint32
	labelNames                                                  []string
	stepNamesTable, insidesTable, widthsTable                   []uint32
	tokenNames, nodeNames, words                                []string
)

// ellkay:end
