#include "mp.h"

int main(int count, char **inputs) {
  START_HEAP();
  value items = unary(inputs[1]);
  for (value n = unary(inputs[2]); n; n = n->cdr) {
    value reversed = NULL;
    for (; items; items = items->cdr) reversed = cons(items->car, reversed);
    items = reversed;
  }
  show("items", items);
}
