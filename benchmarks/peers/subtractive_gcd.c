#include <stdio.h>
#include <stdlib.h>

int main(int count, char **inputs) {
  long n = atol(inputs[1]), sum = 0;
  for (long i = 1; i <= n; i++)
    for (long j = 1; j <= n; j++) {
      long a = i, b = j;
      while (a != b)
        if (a > b) a -= b; else b -= a;
      sum += a;
    }
  printf("sum = %ld\n", sum);
}
