// The package has types, but its "exports" hide them.
declare module 'better-sqlite3-multiple-ciphers' {
  const Database: new (
    path: string,
  ) => import('kysely').SqliteDatabase & { exec(statements: string): unknown };
  export default Database;
}
