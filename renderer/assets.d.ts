declare module '*.css';

/** The library's entry point brings every other symbology with it. */
declare module 'jsbarcode/bin/barcodes/CODE128' {
  export class CODE128 {
    constructor(text: string, options: object);
    encode(): { data: string };
  }
}

declare module 'jsbarcode/bin/barcodes/codabar' {
  export class codabar {
    constructor(text: string, options: object);
    encode(): { data: string };
  }
}
