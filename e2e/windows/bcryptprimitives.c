/* Wine 8 lacks this library, and whatever is written in Rust (Vitest's bundler, libsql) wants its one function. */
#include <windows.h>

BOOLEAN WINAPI SystemFunction036(PVOID buffer, ULONG length);

BOOL WINAPI ProcessPrng(PBYTE buffer, SIZE_T length) { return SystemFunction036(buffer, length); }
