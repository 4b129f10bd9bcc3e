/* Grammars whose names overlap, in one source file. It is built as C and as C++, with the headers
 * in either order. */

#include "check.h"

int main(void) {
    json_tree *tree = json_parse("[1", 2, NULL);
    json_tree_tree *other_tree = json_tree_parse(" 1", 2, NULL);
    const json_error *error = json_tree_error(tree, 0);
    const json_tree_error *other_error = json_tree_tree_error(other_tree, 0);
    CHECK(error->start == 2 && other_error->start == 0);
    json_tree_free(tree);
    json_tree_tree_free(other_tree);

    json_lines *lines = json_lines_new("a\nb", 3, NULL);
    json_lines_lines *other_lines = json_lines_lines_new("ab", 2, NULL);
    json_position position = json_lines_position(lines, 2);
    json_lines_position other_position = json_lines_lines_position(other_lines, 2);
    CHECK(position.line == 2 && other_position.column == 3);
    json_lines_free(lines);
    json_lines_lines_free(other_lines);

    json_private_tree *private_tree = json_private_parse("a", 1, NULL);
    CHECK(json_private_tree_error_count(private_tree) == 0);
    json_private_tree_free(private_tree);
}
