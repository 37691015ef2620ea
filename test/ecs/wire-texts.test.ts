import { splitParts } from '../../src/ecs-mail/mail';
import { parseMeta, writeMeta } from '../../src/ecs-mail/mail/meta';
import { parseSubject, writeSubject } from '../../src/ecs-mail/mail/subject';

const numbered = (kind: 'message' | 'document', part = 1, parts = 1) => ({
  kind,
  sender: 'XA',
  number: 12,
  part,
  parts,
});

describe('a subject', () => {
  test.each([
    ['EMDIS:XA:12', numbered('message')],
    ['EMDIS:XA:12:2/3', numbered('message', 2, 3)],
    ['EMDIS:XA:12:DOC', numbered('document')],
    ['EMDIS:XA', { kind: 'meta', sender: 'XA' } as const],
  ])('%s is read in any case and behind a tag, and written unless it is a document', (line, subject) => {
    if (subject.kind !== 'document')
      expect(writeSubject(subject as Parameters<typeof writeSubject>[0], 'EMDIS')).toBe(line);
    for (const tag of ['', '[SPAM] ', '***SPAM*** ', '{Spam?}', 'SPAM: ', '[EXTERNAL] [Spam score: 5.1] '])
      expect([parseSubject(tag + line), parseSubject(`${tag}${line.toLowerCase()} `, 'EMDIS')]).toEqual([
        subject,
        subject,
      ]);
  });

  test.each([
    'Undeliverable: EMDIS:XA:12',
    'Re: EMDIS:XA:12',
    '[SPAM] Automatic reply: EMDIS:XA',
    'Returned mail (EMDIS:XA:12)',
    'NOTEMDIS:XA:12',
    'EMDIS:XA:12:0/2',
    'EMDIS:XA:12:3/2',
    'EMDIS:XA:-1',
    'EMDIS:XA:99999999999999999999',
    '',
  ])('%j is not a message', (line) => expect(parseSubject(line, 'EMDIS')).toBeUndefined());

  test("with a registry's own mark is read by that mark, and in an archive by any", () => {
    const line = 'ECS.2:XA:12';
    expect([parseSubject(line, 'ECS.2'), parseSubject(line)]).toEqual([numbered('message'), numbered('message')]);
    expect([parseSubject(line, 'EMDIS'), parseSubject('ECSx2:XA:12', 'ECS.2')]).toEqual([undefined, undefined]);
  });
});

describe('meta', () => {
  test.each([
    ['msg_type=READY\n', { type: 'ready' }],
    ['msg_type=READY\nlast_recv_num=0\nlast_sent_num=7\n', { type: 'ready', lastReceived: 0, lastSent: 7 }],
    ['msg_type=READY\nlast_recv_doc=2\n', { type: 'ready', lastReceivedDocument: 2 }],
    ['msg_type=MSG_ACK\nseq_num=0\n', { type: 'ack', series: 'message', number: 0 }],
    ['msg_type=RE_SEND\nseq_num=4\n', { type: 'resend', series: 'message', number: 4 }],
    ['msg_type=RE_SEND\nseq_num=4:2\n', { type: 'resend', series: 'message', number: 4, part: 2 }],
    ['msg_type=DOC_MSG_ACK\nseq_num=3\n', { type: 'ack', series: 'document', number: 3 }],
    ['msg_type=DOC_RE_SEND\nseq_num=3\n', { type: 'resend', series: 'document', number: 3 }],
  ] as const)('%j is written and read', (text, meta) => {
    expect(writeMeta(meta).replace(/^#.*\n/m, '')).toBe(text);
    expect(parseMeta(text)).toEqual(meta);
    const untidy = text.toLowerCase().replaceAll('=', ' = ').replaceAll('\n', ' # why\r\n');
    expect(parseMeta(`# seq_num=99\r\n${untidy}\r\n-- \r\nSee https://hub.example/?terms=1`)).toEqual(meta);
  });

  test.each([
    '',
    'msg_type=HELLO',
    'msg_type=MSG_ACK',
    'msg_type=MSG_ACK\nseq_num=4:1',
    'msg_type=RE_SEND\nseq_num=4x',
  ])('%j is not understood', (text) => expect(parseMeta(text)).toBeUndefined());
});

test.each([
  ['', ['']],
  ['abcd', ['abcd']],
  ['abcde', ['abcd', 'e']],
  ['abcdefgh', ['abcd', 'efgh']],
])('%j is cut into parts of four bytes', (text, parts) =>
  expect(splitParts(Buffer.from(text), 4).map(String)).toEqual(parts),
);
