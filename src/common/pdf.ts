/** WMDA's limits on attachments. */
export const MOST_FILES = 10;
const MOST_BYTES = 10 * 1024 * 1024;

export const startsAsPdf = (bytes: Buffer): boolean => bytes.toString('latin1', 0, 5) === '%PDF-';

const LONGEST_STEM = 200;

/** Why these bytes cannot be an attachment. The cause reads on from the file's name or number. */
export function pdfFault(
  bytes: Buffer,
): { code: 'ATTACHMENT_TOO_LARGE' | 'ATTACHMENT_NOT_PDF'; cause: string } | undefined {
  if (bytes.length > MOST_BYTES)
    return { code: 'ATTACHMENT_TOO_LARGE', cause: "is over 10 MB, which is WMDA's limit." };
  if (startsAsPdf(bytes)) return undefined;
  return { code: 'ATTACHMENT_NOT_PDF', cause: 'is not a PDF, and WMDA takes nothing else.' };
}

/** A name that ends in .pdf and has no folder, quote, line break or other character with a meaning of its own. */
export function safeFileName(given: string): string {
  const last = given.slice(Math.max(given.lastIndexOf('/'), given.lastIndexOf('\\')) + 1);
  const stem = last
    .normalize()
    .replace(/\.pdf$/i, '')
    .slice(0, LONGEST_STEM)
    .replace(/[^\p{L}\p{N} ._-]+/gu, '_')
    .replace(/^[ .-]+/, '');
  return `${stem || 'attachment'}.pdf`;
}
