/* Wine has no readers. This stands in for winscard.dll, with one reader whose card is a "cardwright sim serve" on
   127.0.0.1. It is compiled against Windows's own header, so a call with a wrong type or layout fails here too. */
#include <winsock2.h>
#include <winscard.h>

static const WCHAR NAMES[] = L"Lecteur d\u2019essai CL + SAM 0\0";
static const BYTE ATR[] = {0x3B, 0x81, 0x80, 0x01, 0x80, 0x80};
/* As on Windows, handles do not fit in 32 bits, nor in a JavaScript number. */
#define CONTEXT_HANDLE 0xCD00000100000001ULL
#define CARD_HANDLE 0xEA00000100000003ULL
#define STATE (SCARD_STATE_PRESENT | 1 << 16)

static SOCKET card;
static int tries;

LONG WINAPI SCardEstablishContext(DWORD scope, LPCVOID first, LPCVOID second, LPSCARDCONTEXT context) {
  *context = CONTEXT_HANDLE;
  return getenv("CARD_PORT") ? SCARD_S_SUCCESS : SCARD_E_NO_SERVICE;
}

LONG WINAPI SCardReleaseContext(SCARDCONTEXT context) { return SCARD_S_SUCCESS; }

LONG WINAPI SCardListReadersW(SCARDCONTEXT context, LPCWSTR groups, LPWSTR names, LPDWORD length) {
  if (context != CONTEXT_HANDLE) return SCARD_E_INVALID_HANDLE;
  memcpy(names, NAMES, sizeof NAMES);
  *length = sizeof NAMES / sizeof(WCHAR);
  return SCARD_S_SUCCESS;
}

LONG WINAPI SCardGetStatusChangeW(SCARDCONTEXT context, DWORD timeout, LPSCARD_READERSTATEW states, DWORD count) {
  if (context != CONTEXT_HANDLE || count != 1 || wcscmp(states->szReader, NAMES)) return SCARD_E_UNKNOWN_READER;
  if (states->dwCurrentState == STATE) return Sleep(timeout), SCARD_E_TIMEOUT;
  states->dwEventState = STATE | SCARD_STATE_CHANGED;
  states->cbAtr = sizeof ATR;
  memcpy(states->rgbAtr, ATR, sizeof ATR);
  return SCARD_S_SUCCESS;
}

LONG WINAPI SCardConnectW(SCARDCONTEXT context, LPCWSTR name, DWORD sharing, DWORD protocols, LPSCARDHANDLE handle,
                          LPDWORD protocol) {
  WSADATA sockets;
  if (context != CONTEXT_HANDLE || wcscmp(name, NAMES)) return SCARD_E_UNKNOWN_READER;
  if (sharing != SCARD_SHARE_EXCLUSIVE || !(protocols & SCARD_PROTOCOL_T1)) return SCARD_E_INVALID_VALUE;
  /* Windows is looking for certificates on it. */
  if (tries++ < 10) return SCARD_E_SHARING_VIOLATION;
  WSAStartup(MAKEWORD(2, 2), &sockets);
  struct sockaddr_in address = {AF_INET, htons(atoi(getenv("CARD_PORT")))};
  address.sin_addr.s_addr = htonl(INADDR_LOOPBACK);
  card = socket(AF_INET, SOCK_STREAM, 0);
  if (connect(card, (struct sockaddr *)&address, sizeof address)) return SCARD_E_NO_SMARTCARD;
  *handle = CARD_HANDLE;
  *protocol = SCARD_PROTOCOL_T1;
  return SCARD_S_SUCCESS;
}

LONG WINAPI SCardTransmit(SCARDHANDLE handle, LPCSCARD_IO_REQUEST request, LPCBYTE apdu, DWORD length,
                          LPSCARD_IO_REQUEST answer, LPBYTE reply, LPDWORD reply_length) {
  BYTE frame[300] = {length >> 8, length};
  if (handle != CARD_HANDLE) return SCARD_E_INVALID_HANDLE;
  if (request->dwProtocol != SCARD_PROTOCOL_T1 || request->cbPciLength != sizeof *request) return SCARD_E_PROTO_MISMATCH;
  memcpy(frame + 2, apdu, length);
  send(card, (char *)frame, length + 2, 0);
  if (recv(card, (char *)frame, 2, MSG_WAITALL) != 2) return SCARD_W_REMOVED_CARD;
  DWORD size = frame[0] << 8 | frame[1];
  if (size > *reply_length) return SCARD_E_INSUFFICIENT_BUFFER;
  *reply_length = recv(card, (char *)reply, size, MSG_WAITALL);
  return SCARD_S_SUCCESS;
}

LONG WINAPI SCardDisconnect(SCARDHANDLE handle, DWORD disposition) {
  return handle == CARD_HANDLE && !closesocket(card) ? SCARD_S_SUCCESS : SCARD_E_INVALID_HANDLE;
}
