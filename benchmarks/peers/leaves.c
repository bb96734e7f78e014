#include "mp.h"

#define LEFT ATOM(1)
#define RIGHT ATOM(2)
#define MARK ATOM(3)

int main(int count, char **inputs) {
  START_HEAP();
  value tree = cons(cons(LEFT, RIGHT), cons(LEFT, cons(LEFT, MARK))), row = NULL, best = NULL;
  for (value depth = unary(inputs[1]); depth; depth = depth->cdr)
    tree = cons(tree, cons(LEFT, tree));
  for (value stack = cons(tree, NULL); stack;) {
    tree = stack->car;
    stack = stack->cdr;
    for (; is_pair(tree); tree = tree->car) stack = cons(tree->cdr, stack);
    if (tree == LEFT) row = cons(tree, row);
    if (tree == MARK) best = row, row = NULL;
  }
  show("best", best);
}
