grammar Words;

tokens { INDENT }

atom : NAME | NUMBER | '(' expression ')' ;

NAME   : [\p{L}_] [\p{L}\p{Nd}_]* ;
NUMBER : 'overridden' ;
SPACE  : [ \t\r\n]+ -> channel(HIDDEN) ;
