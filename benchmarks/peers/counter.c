#include "mp.h"

#define ON ATOM(1)
#define OFF ATOM(2)

int main(int count, char **inputs) {
  START_HEAP();
  value n = unary(inputs[1]), bits = cons(OFF, NULL), zeros = NULL;
  for (value outer = n; outer; outer = outer->cdr)
    for (value inner = n; inner; inner = inner->cdr) {
      while (bits->car == ON) {
        zeros = cons(OFF, zeros);
        bits = bits->cdr;
        if (!bits) bits = cons(OFF, NULL);
      }
      bits = cons(ON, bits->cdr);
      for (; zeros; zeros = zeros->cdr) bits = cons(zeros->car, bits);
    }
  show("bits", bits);
}
