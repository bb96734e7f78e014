#include "mp.h"

int main(int count, char **inputs) {
  START_HEAP();
  value x = unary(inputs[1]), spent = unary(inputs[2]), out = NULL, wheels = NULL;
  for (int more = x || !spent; more;) {
    for (; spent; spent = spent->cdr) wheels = cons(x, wheels);
    out = cons(wheels, out);
    value carry = wheels;
    for (; carry && !carry->car->cdr; carry = carry->cdr) spent = cons(ONE, spent);
    more = carry != NULL;
    if (more) wheels = cons(carry->car->cdr, carry->cdr);
  }
  show("out", out);
}
