grammar Literals;

all : (NESTED | BLOCK | LONG | STRING | LINE | LAST | TAIL | PAIRS | WORD | DASHES | OTHER)* EOF ;

NESTED  : '/*' (NESTED | .)*? '*/' ;
BLOCK   : '@' Braces ;
LONG    : '[' Marked ']' ;
STRING  : '"' ('\\"' | .)*? '"' ;
LINE    : '#' .*? ('\r'? '\n' | EOF) ;
WORD    : [a-z]+ ;
LAST    : 'end' EOF ;
KEYWORD : 'while' ;
TAIL    : '%' TAIL? ;
PAIRS   : '<' PAIRS* '>' ;
RIVAL   : '<=' ;
DASHES  : '-'* ;
SPACE   : [ \n] -> skip ;
OTHER   : . ;

fragment Braces : '{' (Braces | '"' ~'"'* '"' | ~[{}"])* '}' ;
fragment Marked : '=' Marked '=' | '[' .*? ']' ;
