// JSON for ANTLR, with the rules and tokens of grammars/json.grammar.
grammar Peer;

document : value EOF ;
value : object | array | STRING | NUMBER | 'true' | 'false' | 'null' ;
object : '{' (member (',' member)*)? '}' ;
member : STRING ':' value ;
array : '[' (value (',' value)*)? ']' ;

STRING : '"' (~["\\\u0000-\u001f] | '\\' (["\\/bfnrt] | 'u' HEX HEX HEX HEX))* '"' ;
fragment HEX : [0-9a-fA-F] ;
NUMBER : '-'? ('0' | [1-9] [0-9]*) ('.' [0-9]+)? ([eE] [+\-]? [0-9]+)? ;
WS : [ \t\n\r]+ -> skip ;
