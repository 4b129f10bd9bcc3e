lexer grammar LinesLexer;

WORD  : [a-z]+ -> mode(AfterWord) ;
PLUS  : '+' ;
CODE  : '{' ~'}'* '}' ;
SPACE : [ \n]+ -> skip ;

mode AfterWord;

BLANK : ' '+ -> skip ;
END   : ('\n' | '{;}' | EOF) -> mode(DEFAULT_MODE) ;
OTHER : -> mode(DEFAULT_MODE), channel(HIDDEN) ;
