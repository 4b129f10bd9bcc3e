; One pattern a line. Both engines must give the same matches, and at least one.

; Kinds, literals and wildcards
(call) @call
(NAME) @name
"+" @plus
(COMMENT) @comment
(_) @named
_ @any
(binary (_) @operand)
(binary _ @child)
(_ (NUMBER) @number) @parent
(list "~" @tilde)
(block (block (_) @inner)) @outer

; Labels
(binary left: (_) @left right: (_) @right)
(binary operator: _ @operator)
(binary operator: "+") @sum
(call callee: (variable (NAME) @callee) argument: (_) @argument)
(function parameter: (NAME) @first parameter: (NAME) @second)
(function flag: "pure") @function
(binding !type) @untyped
(binding !type !value target: (NAME) @bare)
(branch !otherwise body: (block) @body)
(_ value: (_) @value)
value: (number) @value

; Alternatives and groups
[(number) (variable)] @leaf
["let" "fn" "if"] @keyword
(binary left: [(number) @number (variable) @variable])
(binary operator: ["*" "/"] @operator)
(list ((NAME) @name (NUMBER) @number))
(list [((NAME) @name . (NUMBER) @number) (row) @row])
((COMMENT) @comment (function) @function)
((binding) @first . (binding) @second)

; Repeats
(list (NUMBER)+ @numbers)
(list (NUMBER)* @numbers) @list
(row (_)* @items) @row
(binding type: (NAME)? @type) @binding
(binding target: (NAME) @target value: (_)? @value)
(function parameter: (NAME)+ @parameters)
(list [(NAME) (NUMBER)]+ @atoms)
(list ((NAME) @name (NUMBER) @number)+)
(call "(" (_) @first ("," (_) @rest)* ")")
(COMMENT)+ @comments
((COMMENT)+ @comments . (function) @function)

; Anchors
(list . (_) @first)
(list (_) @last .)
(block . (_) @only .)
(list (NAME) @one . (NAME) @next)
(list _ @one . _ @next)
(list "~" . (NUMBER) @after)
(call "(" . (_) @first)
(block . (COMMENT) @opening)
(list . (NAME)+ @names)
(list (NAME) @name . (NUMBER)? @number . (row) @row)

; Captures and predicates. `#not-any-of?` is left out, since tree-sitter's Python package gets it wrong.
(number) @one @two
((NAME) @name (#eq? @name "a"))
((NAME) @name (#not-eq? @name "a"))
(binary left: (_) @left right: (_) @right (#eq? @left @right))
(binary left: (_) @left right: (_) @right (#not-eq? @left @right))
((NAME) @name (#match? @name "^[ab]$"))
((NUMBER) @number (#not-match? @number "\\d\\d"))
((NAME) @name (#any-of? @name "a" open))
(row (NAME)+ @names (#eq? @names "a"))
(row (NAME)+ @names (#any-eq? @names "a"))
(row (NAME)+ @names (#any-not-eq? @names "a"))
(row (NAME)+ @names (#match? @names "a|b"))
(row (NAME)+ @names (#any-match? @names "^o"))
(row (NAME)+ @names (#any-not-match? @names "^a"))
((binding type: (NAME)? @type) @binding (#eq? @type "a"))
((NAME) @name (#match? @name "p") (#not-eq? @name "open") (#set! priority 1))
