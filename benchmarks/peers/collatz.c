#include <stdio.h>
#include <stdlib.h>

int main(int count, char **inputs) {
  long limit = atol(inputs[1]), steps = 0;
  for (long start = 1; start < limit; start++)
    for (long n = start; n != 1; steps++) n = n % 2 == 0 ? n / 2 : 3 * n + 1;
  printf("steps = %ld\n", steps);
}
