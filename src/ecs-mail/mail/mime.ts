import { postalMime } from './libraries';

export interface ParsedMail {
  subject: string;
  from: string;
  header(name: string): string;
  /** Every part, decoded, the plain text first: a server may have moved the body into any of them. */
  texts: string[];
}

function withoutMarkup(html: string): string {
  return html
    .replace(/<[^<>]*>/g, '\n')
    .replace(/&#(x[\da-f]{2}|\d{2,3});/gi, (_, code: string) => String.fromCharCode(Number(`0${code}`)));
}

/** Gives nothing for bytes that the parser gives up on. */
export async function parseMail(raw: Buffer): Promise<ParsedMail | undefined> {
  const mail = await postalMime()
    .parse(raw, { attachmentEncoding: 'utf8' })
    .catch(() => undefined);
  if (!mail) return undefined;
  const attached = mail.attachments.flatMap(({ content }) => (typeof content === 'string' ? content : []));
  return {
    subject: mail.subject ?? '',
    from: mail.from?.address?.toLowerCase() ?? '',
    header: (name) => mail.headers.find(({ key }) => key === name)?.value.trim() ?? '',
    texts: [mail.text ?? '', ...attached, withoutMarkup(mail.html ?? '')].filter((text) => text.trim()),
  };
}
