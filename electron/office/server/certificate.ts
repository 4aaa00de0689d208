import { createPrivateKey, randomBytes, sign, X509Certificate, type KeyObject } from 'node:crypto';
import { AsnConvert } from '@peculiar/asn1-schema';
import {
  AlgorithmIdentifier,
  AttributeTypeAndValue,
  AttributeValue,
  Certificate,
  Name,
  RelativeDistinguishedName,
  SubjectPublicKeyInfo,
  TBSCertificate,
  Validity,
  Version,
} from '@peculiar/asn1-x509';
import { Failure } from '../../../shared/errors';
import { decodeText, MEGABYTE, readBytes } from '../../storage/text-file';
import { pinOf, publicPart } from '../../workstation/office/identity';

const [COMMON_NAME, ECDSA_WITH_SHA256] = ['2.5.4.3', '1.2.840.10045.4.3.2'];
const DAY_MS = 24 * 60 * 60_000;

export interface TlsIdentity {
  /** Both as PEM. */
  cert: string;
  key: string;
  pin: string;
}

const arrayBuffer = (bytes: Uint8Array): ArrayBuffer => Uint8Array.from(bytes).buffer;

/** Desks pin the key, so a new certificate can be made at each start, and its name and dates do not matter to them. */
export function ownCertificate(key: KeyObject, now: Date): TlsIdentity {
  const value = new AttributeValue({ utf8String: 'Cardwright head office' });
  const name = new Name([
    new RelativeDistinguishedName([new AttributeTypeAndValue({ type: COMMON_NAME, value })]),
  ]);
  const signature = new AlgorithmIdentifier({ algorithm: ECDSA_WITH_SHA256 });
  const tbsCertificate = new TBSCertificate({
    version: Version.v1,
    serialNumber: arrayBuffer(Uint8Array.of(1, ...randomBytes(15))),
    signature,
    issuer: name,
    subject: name,
    validity: new Validity({
      notBefore: new Date(now.getTime() - DAY_MS),
      notAfter: new Date(now.getTime() + 3650 * DAY_MS),
    }),
    subjectPublicKeyInfo: AsnConvert.parse(publicPart(key), SubjectPublicKeyInfo),
  });
  const signatureValue = arrayBuffer(sign('sha256', Buffer.from(AsnConvert.serialize(tbsCertificate)), key));
  const der = AsnConvert.serialize(
    new Certificate({ tbsCertificate, signatureAlgorithm: signature, signatureValue }),
  );
  return {
    cert: new X509Certificate(Buffer.from(der)).toString(),
    key: key.export({ type: 'pkcs8', format: 'pem' }).toString(),
    pin: pinOf(key),
  };
}

export function councilCertificate(certificatePath: string, keyPath: string): TlsIdentity {
  const [cert, key] = [certificatePath, keyPath].map((path) => decodeText(readBytes(path, MEGABYTE))) as [
    string,
    string,
  ];
  const parsed = <T>(path: string, what: string, parse: () => T): T => {
    try {
      return parse();
    } catch {
      throw new Failure('bad-input', `${path} is not ${what}.`);
    }
  };
  const certificate = parsed(certificatePath, 'a certificate in PEM form', () => new X509Certificate(cert));
  const privateKey = parsed(keyPath, 'a private key in PEM form, with no passphrase', () =>
    createPrivateKey(key),
  );
  if (!certificate.checkPrivateKey(privateKey))
    throw new Failure('bad-input', `${keyPath} is not the key of ${certificatePath}.`);
  return { cert, key, pin: pinOf(certificate.publicKey) };
}
