import { generateKeyPairSync, sign, X509Certificate } from 'node:crypto';

export interface Credentials {
  key: string;
  cert: string;
}

function der(tag: number, ...parts: Buffer[]): Buffer {
  const body = Buffer.concat(parts);
  const size = body.length;
  const length = size < 128 ? [size] : size < 256 ? [0x81, size] : [0x82, size >> 8, size & 0xff];
  return Buffer.concat([Buffer.from([tag, ...length]), body]);
}

const hex = (tag: number, digits: string) => der(tag, Buffer.from(digits, 'hex'));
const list = (...parts: Buffer[]) => der(0x30, ...parts);

/** A self-signed X.509 certificate for 127.0.0.1 and `host`. Node can read one but not make one, and the tests need only Node. */
export function selfSigned(host = 'mail.invalid'): Credentials {
  const { privateKey, publicKey } = generateKeyPairSync('ec', { namedCurve: 'P-256' });
  const ecdsaWithSha256 = list(hex(6, '2a8648ce3d040302'));
  const name = list(der(0x31, list(hex(6, '550403'), der(0x0c, Buffer.from('test mail')))));
  const validity = list(der(0x17, Buffer.from('200101000000Z')), der(0x17, Buffer.from('491231000000Z')));
  const altName = list(hex(6, '551d11'), der(4, list(hex(0x87, '7f000001'), der(0x82, Buffer.from(host)))));
  const key = publicKey.export({ type: 'spki', format: 'der' });
  const [version, serial] = [der(0xa0, hex(2, '02')), hex(2, '01')];
  const signed = list(version, serial, ecdsaWithSha256, name, validity, name, key, der(0xa3, list(altName)));
  const whole = list(signed, ecdsaWithSha256, der(3, Buffer.from([0]), sign('sha256', signed, privateKey)));
  return {
    key: privateKey.export({ type: 'pkcs8', format: 'pem' }).toString(),
    cert: new X509Certificate(whole).toString(),
  };
}
