/* MP's values in C at its fastest: `car` and `cdr` check nothing, and nothing is ever freed. */

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

/* The empty list is 0, any other atom is odd, and a pair is a pointer. */
typedef struct pair *value;
struct pair { value car, cdr; };

#define ATOM(number) ((value)(2 * (number) + 1))
#define ONE ATOM(0)

/* `heap` is a local variable of `main`, so that it stays in a register. */
#define START_HEAP() value heap = malloc((size_t)4 << 30)
#define cons(car, cdr) allocate(&heap, car, cdr)
#define unary(digits) ones(&heap, atol(digits))

static inline value allocate(value *heap, value car, value cdr) {
  value pair = (*heap)++;
  pair->car = car;
  pair->cdr = cdr;
  return pair;
}

static inline value ones(value *heap, long count) {
  value list = NULL;
  while (count--) list = allocate(heap, ONE, list);
  return list;
}

static inline int is_pair(value x) { return x && !((uintptr_t)x & 1); }

static inline void show(const char *name, value list) {
  long length = 0;
  for (; is_pair(list); list = list->cdr) length++;
  printf("%s = %ld\n", name, length);
}
