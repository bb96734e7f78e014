#include <stdio.h>
#include <stdlib.h>

int main(int count, char **inputs) {
  long limit = atol(inputs[1]), primes = 0;
  for (long n = 2; n < limit; n++) {
    long divisor = 2;
    while (divisor * divisor <= n && n % divisor != 0) divisor++;
    if (divisor * divisor > n) primes++;
  }
  printf("count = %ld\n", primes);
}
