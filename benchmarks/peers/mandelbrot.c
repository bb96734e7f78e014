#include <stdio.h>
#include <stdlib.h>

int main(int count, char **inputs) {
  long size = atol(inputs[1]), inside = 0;
  for (long row = 0; row < size; row++)
    for (long column = 0; column < size; column++) {
      long cx = column * 12288 / size - 8192, cy = row * 12288 / size - 6144;
      long x = 0, y = 0, steps = 0;
      for (; steps < 200 && x * x + y * y <= 67108864; steps++) {
        long next = (x * x - y * y) / 4096 + cx;
        y = 2 * x * y / 4096 + cy;
        x = next;
      }
      if (steps == 200) inside++;
    }
  printf("inside = %ld\n", inside);
}
