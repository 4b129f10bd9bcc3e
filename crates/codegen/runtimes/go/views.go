// ellkay:if views
// ellkay:begin imports

package main

// ellkay:end

// Ast is a typed view: a pointer to one of the structs whose names begin so. A method for a single
// child gives nil if that is optional and absent, or if recovery has left it out.
type Ast interface {
	// Syntax gives the node that this is a view of.
	Syntax() *Node
}

// AstOf gives the view for a node's kind, and nil for nil.
func AstOf(node *Node) Ast {
	if node == nil {
		return nil
	}
	return newAst(astNode{node})
}

// AstTerminal is a token in a place where a node could stand too.
type AstTerminal struct {
	Token Token
}

// Syntax gives nil.
func (*AstTerminal) Syntax() *Node {
	return nil
}

type astNode struct {
	node *Node
}

// Syntax gives the node that this is a view of.
func (v astNode) Syntax() *Node {
	return v.node
}

func astOne[T any](node *Node, slot int) (view T) {
	if found := node.findField(slot, 1); len(found) > 0 {
		view = astOfChild[T](found[0])
	}
	return view
}

func astAll[T any](node *Node, slot int) (views []T) {
	for _, child := range node.findField(slot, len(node.Children)) {
		views = append(views, astOfChild[T](child))
	}
	return views
}

func astOfChild[T any](child *Child) T {
	if child.Node != nil {
		return AstOf(child.Node).(T)
	}
	if token, ok := any(&child.Token).(T); ok {
		return token
	}
	return any(&AstTerminal{child.Token}).(T)
}

// ellkay:begin views
func newAst(node astNode) Ast {
	return node
}

// ellkay:end
// ellkay:endif
