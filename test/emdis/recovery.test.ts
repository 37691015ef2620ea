import { outline, read } from './reading';

const BEFORE = 'MSG_ACK: ACK_ID = "1";\n';
const AFTER = '\nADMIN: ACTION = "x";\n';
const STOP = 'PAT_STAT: P_ID = XA1, P_NEW_STAT = STP;';

describe('one bad statement among good ones', () => {
  it.each([
    'rubbish;',
    'Subject: a mail header',
    "it's not FML;",
    'TYP_REQ P_ID = "a";',
    'TYP_REQ: P_ID "a";',
    'TYP_REQ: P_ID = "a" D_ID = b;',
    'TYP_REQ: P_ID = a D_ID = b;',
    'TYP_REQ: P_ID = "a"',
    'TYP_REQ: P_ID = a',
    'TYP_REQ: P_ID = "a",',
    'TYP_REQ: P_ID = "a"b;',
    'TYP_REQ: P_ID = "a, D_ID = "b";',
    'TYP_REQ: P_ID = a", D_ID = "b";',
    "TYP_REQ: P_ID = a', D_ID = 'b';",
    'TYP_REQ: P_ID = "a", D_ID = "b;',
    'TYP_REQ: REMARK = "a 5" tube", URGENT = "Y";',
    'TYP_REQ: P_ID = "a, REMARK = "#2 tube", URGENT = "Y"\n;',
    `TYP_REQ: P_ID = "a, REMARK = "; ADMIN: A = 'a'; ADMIN: b";`,
    'TYP_REQ: REMARK = tube; #2", URGENT = "Y";',
    'TYP_REQ: REMARK = tube #2", URGENT = "Y"\n;',
    'TYP_REQ: REMARK = call me; soon", URGENT = "Y";',
    'TYP_REQ: REMARK = "he said "; soon", URGENT = "Y";',
    `TYP_REQ: P_ID "a", REMARK = "x;\n${STOP}\n";`,
    `TYP_REQ: REMARK "x; ${STOP} y";`,
    `TYP_REQ: REMARK = x; ${STOP} y";`,
    `TYP_REQ: REMARK = x\n${STOP}\n y";`,
    `TYP_REQ: P_ID = "a, REMARK = "x;\n${STOP}\n";`,
    `TYP_REQ: P_ID = "a, REMARK = ";\n${STOP}\n";`,
    `TYP_REQ: REMARK = "say \\"hi\\"; ${STOP} ok";`,
    'TYP_REQ: REMARK = "x;\nPAT_STAT: P_ID = "XA1";\n bye";',
    `TYP_REQ: P_ID = "a;\nTXT_MSG: TXT_LINE1 = 'say "hi"; ${STOP}', P_ID = b";`,
  ])('holds exactly %j', (bad) => {
    const items = read(BEFORE + bad + AFTER);
    expect(items.map(({ statement }) => statement?.type)).toEqual(['MSG_ACK', undefined, 'ADMIN']);
    expect(items[1]).toMatchObject({ bytes: Buffer.from(bad), line: 2, fault: { code: 'FML_SYNTAX' } });
  });

  it('holds all that follows a quote which nothing closes', () => {
    expect(outline(`${BEFORE}TYP_REQ: REMARK = "x;\n${STOP}`)).toEqual(['MSG_ACK', 'FML_SYNTAX']);
  });

  it('goes on among bare statements after rubbish behind a value', () => {
    expect(outline(`TYP_REQ: P_ID = "a"b;\n${STOP}`)).toEqual(['FML_SYNTAX', 'PAT_STAT']);
  });

  it('does not revive a statement that was commented out', () => {
    expect(outline(`TYP_REQ: P_ID = "a;\n# old; PAT_STAT: P_ID = "XA1";${AFTER}`)).toEqual(['FML_SYNTAX', 'ADMIN']);
  });

  it('names line and field, and nothing from a value', () => {
    expect(read('PAT_UPD:\nP_LNAME = "Smith" Jones;')[0]!.fault).toMatchObject({ line: 2, field: 'P_LNAME' });
    expect(JSON.stringify(read('PAT_UPD: P_LNAME = Smith, Jones;')[0]!.fault)).not.toMatch(/smith|jones/i);
  });
});
