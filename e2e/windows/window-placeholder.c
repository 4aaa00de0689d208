/* Stands where Electron would, and says how it was started. */
#include <stdio.h>

int main(int count, char **words) { printf("window %s", words[count - 1]); }
