/*
 * A header, which must stay at the top.
 */
grammar Script;

import Words;

/** The start. */
script
    : (statement end)* EOF
    ;

statement
    : target=NAME '=' value=expression           # Assignment
    | 'if' expression statement ('else' statement)? # Conditional // The nearest `if` gets the `else`.
    | 'raw' .*? 'end'                            # Raw
    | 'list' items+=NAME+? last=NAME?? rest=NAME* # List
    | 'skip' ~(';' | 'end')+                     # Skip
    | 'never' INDENT NAME                        # Never
    | expression                                 # Evaluation
    ;

end : ';' | EOF ;

expression
    : <assoc=right> expression '^' expression
    | '-' expression
    | expression '!'
    | left=expression op=('*' | '/') right=expression
    | expression ('+' | '-') expression
    // Neither of these ends in an operand.
    | expression '..' expression?
    | expression '[' expression ']'
    | <assoc=right> expression '?' expression ':' expression
    | atom
    ;

block : INDENT statement+ ;

NUMBER : DIGIT+ ('.' DIGIT+)? ;
fragment DIGIT : '0'..'9' ;
