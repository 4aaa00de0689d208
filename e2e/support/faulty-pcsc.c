/* Stands in front of the real libpcsclite, and makes one call fail each time that a test leaves a file asking for it. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <string.h>
#include <unistd.h>
#include <PCSC/winscard.h>

#define REAL(name) ((__typeof__(&name))dlsym(RTLD_NEXT, #name))
#define ASKED(fault) (unlink(FOLDER "/" fault) == 0)

LONG SCardGetStatusChange(SCARDCONTEXT context, DWORD timeout, SCARD_READERSTATE *states, DWORD count) {
  LONG result = REAL(SCardGetStatusChange)(context, timeout, states, count);
  int isFirstReader = count && strcmp(states[0].szReader, "Virtual PCD 00 00") == 0;
  return isFirstReader && ASKED("status-error") ? SCARD_F_COMM_ERROR : result;
}

static SCARDHANDLE was_reset;

/* The card really is reset, and the handle says so from then on. */
LONG SCardTransmit(SCARDHANDLE card, const SCARD_IO_REQUEST *send, LPCBYTE apdu, DWORD length,
                   SCARD_IO_REQUEST *receive, LPBYTE reply, LPDWORD reply_length) {
  DWORD protocol;
  if (ASKED("reset")) {
    SCardReconnect(card, SCARD_SHARE_EXCLUSIVE, SCARD_PROTOCOL_ANY, SCARD_RESET_CARD, &protocol);
    was_reset = card;
  }
  if (card == was_reset) return SCARD_W_RESET_CARD;
  return REAL(SCardTransmit)(card, send, apdu, length, receive, reply, reply_length);
}

LONG SCardDisconnect(SCARDHANDLE card, DWORD disposition) {
  return card == was_reset ? SCARD_W_RESET_CARD : REAL(SCardDisconnect)(card, disposition);
}
