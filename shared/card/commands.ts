/** DESFire native command bytes, by NXP's names. */
export const Ins = {
  Authenticate: 0x0a,
  AuthenticateISO: 0x1a,
  AuthenticateAES: 0xaa,
  ChangeKeySettings: 0x54,
  GetKeySettings: 0x45,
  ChangeKey: 0xc4,
  GetKeyVersion: 0x64,
  CreateApplication: 0xca,
  DeleteApplication: 0xda,
  GetApplicationIDs: 0x6a,
  SelectApplication: 0x5a,
  FormatPICC: 0xfc,
  GetVersion: 0x60,
  FreeMem: 0x6e,
  GetCardUID: 0x51,
  Read_Sig: 0x3c,
  GetDFNames: 0x6d,
  GetISOFileIDs: 0x61,
  GetFileIDs: 0x6f,
  GetFileSettings: 0xf5,
  ChangeFileSettings: 0x5f,
  CreateStdDataFile: 0xcd,
  CreateBackupDataFile: 0xcb,
  CreateValueFile: 0xcc,
  CreateLinearRecordFile: 0xc1,
  CreateCyclicRecordFile: 0xc0,
  DeleteFile: 0xdf,
  ReadData: 0xbd,
  WriteData: 0x3d,
  GetValue: 0x6c,
  Credit: 0x0c,
  Debit: 0xdc,
  LimitedCredit: 0x1c,
  WriteRecord: 0x3b,
  ReadRecords: 0xbb,
  ClearRecordFile: 0xeb,
  CommitTransaction: 0xc7,
  AbortTransaction: 0xa7,
  AdditionalFrame: 0xaf,
} as const;

export type CommandName = keyof typeof Ins;

const NAMES = new Map<number, CommandName>(
  Object.entries(Ins).map(([name, ins]) => [ins, name as CommandName]),
);

export function commandName(ins: number): CommandName | undefined {
  return NAMES.get(ins);
}
