import { describe, expect, test } from 'vitest';
import { openCardFile } from '../../../activities/trade/cards/reader/index.js';
import { readCards } from './files.js';
import { workbookOf } from './workbook.mjs';

const LINK = 'https://example.com/s';

/** The same rows as a paste, a TXT, a CSV and a workbook. */
function everyForm(text, between = '\t') {
  const rows = text.split('\n').map((line) => line.split(between));
  const quoted = (cell) => (/[,;]/.test(cell) ? `"${cell}"` : cell);
  return [
    [text, {}],
    [text.replaceAll('\n', '\r\n'), { format: 'txt' }],
    [rows.map((cells) => cells.map(quoted).join(',')).join('\n'), { format: 'csv' }],
    [workbookOf({ Cards: rows }), {}],
  ];
}

/** Reads a file that must be questioned, by giving the answer that the question suggests. */
async function answerAsSuggested(file, options, about) {
  const { asked } = await readCards(file, options).catch((error) => error);
  expect(asked?.about).toBe(about);
  const { columns, header_line, lines_per_card } = asked.suggested;
  const answer = { columns: columns?.map(String), headerLine: header_line, linesPerCard: lines_per_card };
  return readCards(file, { ...options, ...answer, separator: '+', allowIncomplete: lines_per_card === 'block' });
}

describe('columns', () => {
  test.each([
    ['卡号\t卡密\t面值\n8800001\t1234\t100\n8800002\t5678\t100', ['8800001+1234', '8800002+5678']],
    ['secret\tCID\nA1111\t123\nB2222\t456', ['A1111+123', 'B2222+456']],
    ['会员号\t卡密\nalice\t1\nbob\t2', ['alice+1', 'bob+2']],
    ['三月\n序號\t卡號\t卡密\n1\t8800001\t12\n合計\t1', ['8800001+12']],
    ['Card No.\tSecret\tPrice\n8800001\t1234\t9.90', ['8800001+1234']],
    ['卡号\t卡密\n-\t-\n8800001\t1234', ['8800001+1234']],
    ['secret\tPIN code\nAB-1\t123', ['AB-1+123']],
    ['卡密\t辅助邮箱\t备注\nAB-1\ta@b.cn\t新', ['AB-1+a@b.cn']],
    ['卡密\t暗语\nAB-1\tx7f2\nAB-2\tk9q1', ['AB-1+x7f2', 'AB-2+k9q1']],
    ['编号\t卡密\n88000017\t1234', ['88000017+1234']],
    ['账号\t密码\t成本\nuser1\tpw-one\t5', ['user1+pw-one']],
    ['id\tusername\tpassword\n1\talice\tsunshine', ['alice+sunshine']],
    ['ID\t卡密\n88001\tA1\n88002\tB2\n共2张', ['88001+A1', '88002+B2']],
    ['ID\t卡密\t面值\n8800001\t1234\t100', ['8800001+1234']],
    ['name\tsecret\nalice\tA1\nbob\tB2', ['alice+A1', 'bob+B2']],
    ['host\tport\tsecret\nh1.test\t80\tA1\nh2.test\t80\tB2', ['h1.test+80+A1', 'h2.test+80+B2']],
  ])('%j stops, and joins as suggested', async (text, cards) => {
    for (const [file, options] of everyForm(text))
      expect(await answerAsSuggested(file, options, 'columns')).toEqual(cards);
  });

  test.each([
    ['卡号,卡密\n8800001,1234', { format: 'txt' }],
    ['卡号;卡密\n8800001;1234', {}],
    ['Serial,PIN\n8800001,1234', { format: 'csv' }],
    ['1,8800001,1234,100', { format: 'csv' }],
    [workbookOf({ Cards: [[8800001, 1234]] }), {}],
  ])('%# stops too', async (file, options) => {
    expect(await answerAsSuggested(file, options, 'columns')).toEqual(['8800001+1234']);
  });

  test("come in the operator's order, with headings if wanted, and one may be chosen alone", async () => {
    const file = '卡号,卡密\n8800001,1234';
    const options = { columns: ['卡密', '1'], separator: ' ', withHeadings: true };
    expect(await readCards(file, options)).toEqual(['卡密: 1234 卡号: 8800001']);
    expect(await readCards(file, { columns: ['卡密'] })).toEqual(['1234']);
  });

  test('an empty cell makes half a card, unless that is allowed', async () => {
    const [file, columns] = ['卡号,卡密\n8800001,1234\n8800002,', ['1', '2']];
    await expect(readCards(file, { columns })).rejects.toThrow('line 3: column 2 is empty');
    expect(await readCards(file, { columns, separator: ' ', allowIncomplete: true })).toEqual([
      '8800001 1234',
      '8800002',
    ]);
  });

  test('a PIN that first appears far down is not dropped', async () => {
    await expect(readCards(`secret,pin\n${'A1,\n'.repeat(30)}B2,1234`)).rejects.toThrow(/line 32: columns 1 and 2/);
  });

  test('unknown headings above joined columns are questioned', async () => {
    await expect(readCards('甲,乙\n8800001,1234', { columns: ['1', '2'] })).rejects.toThrow('header_line=1');
  });
});

describe('a first line', () => {
  const cards = ['user1@example.com----pw-one----tok1', 'user2@example.com----pw-two----tok2'];

  test.each([
    '账号----密码----令牌',
    '帳號|密碼|輔助郵箱',
    '格式：邮箱——密码——2FA',
    '【账号 密码】',
    '账号-密码-密保1（可选）',
    '卡号----卡密----面值',
    '# Format: email:password:token',
    'Username / Password / Recovery email',
    'login:pass',
    'host:port:user:pass',
    'ip:port',
    'user:pass@host:port',
    'IP:端口:账号:密码',
    '账号----密码----2FA密钥----Cookie',
    '三月账号\n账号----密码',
  ])('%j is passed over', async (legend) => {
    for (const [file, options] of everyForm([legend, ...cards].join('\n'))) {
      expect(await readCards(file, options)).toEqual(cards);
    }
  });

  test.each([
    '区服----角色----暗号',
    'email----phrase----tok',
    'Apple ID 密码 问题1 问题3',
    '以下是三月的货',
    'Steam accounts for March:',
    'Order #12345',
    'Account',
    'Exported on 2030-01-01',
  ])('%j is questioned', async (title) => {
    const text = [title, ...cards].join('\n');
    for (const [file, options] of everyForm(text))
      expect(await answerAsSuggested(file, options, 'heading')).toEqual(cards);
    expect(await readCards(text, { header: false })).toEqual([title, ...cards]);
  });

  test('that names columns of a paste leaves the lines whole', async () => {
    expect(await readCards('账号,密码\nuser1,pw-one')).toEqual(['user1,pw-one']);
  });

  test('of a second file, pasted below the first, is never sold and hides no card', async () => {
    const legend = '账号----密码';
    expect(await readCards([legend, cards[0], 'email|password', cards[1]].join('\n'))).toEqual(cards);
    await expect(readCards([cards[0], legend, 'a----b'].join('\n'))).rejects.toThrow('above the header');
    await expect(readCards(`${'A1\n'.repeat(30)}${legend}`)).rejects.toThrow(/line 31: .*heading/);
  });
});

describe('a last line', () => {
  const cards = ['AAAA-1111', 'BBBB-2222'];
  const many = Array.from({ length: 30 }, (_, index) => `AAAA-${1000 + index}`);

  test.each(['共2张', '共 2 条', '合计: 20', '總計：2張', '总数\t2', 'Total: 20', 'Total\t2', '2 cards in total'])(
    '%j is passed over, there or at the top',
    async (count) => {
      for (const lines of [
        [...cards, count],
        ['卡密', ...cards, count],
        [count, ...cards],
      ]) {
        for (const [file, options] of everyForm(lines.join('\n')))
          expect(await readCards(file, options)).toEqual(cards);
      }
    },
  );

  test('that counts is reported, and is sold if every row is a card', async () => {
    const file = await openCardFile(Buffer.from('A1\n共1张'));
    for await (const _chunk of file.cards);
    expect(file.skipped.first).toEqual([{ line: 2, reason: 'total' }]);
    expect(await readCards('A1\n共1张', { header: false })).toEqual(['A1', '共1张']);
  });

  test('that counts joins no block, unless each block has one', async () => {
    const options = { linesPerCard: 'block', separator: '+' };
    expect(await readCards('u1\np1\n\nu2\np2\n共2个', options)).toEqual(['u1+p1', 'u2+p2']);
    expect(await readCards('A1\nTotal: 5\n\nB2\nTotal: 9', options)).toEqual(['A1+Total: 5', 'B2+Total: 9']);
  });

  test.each([
    '导出时间：2030-01-01 10:00',
    '谢谢惠顾',
    '请尽快使用',
    '共2张，合计20元',
    '数量：2',
    'total:123456',
    'Thank you for your purchase!',
    'Redeem within a month',
    '--- END ---',
  ])('%j stops the import, and may be sold', async (remark) => {
    for (const lines of [
      [...cards, remark],
      [...many, remark],
    ]) {
      for (const [file, options] of everyForm(lines.join('\n'))) {
        await expect(readCards(file, options)).rejects.toThrow(new RegExp(`line ${lines.length}: .*header=false`));
        expect(await readCards(file, { ...options, header: false })).toEqual(lines);
      }
    }
  });

  test('below a header is sold without the header', async () => {
    for (const [file, options] of everyForm(['卡密', ...cards, '谢谢惠顾'].join('\n'))) {
      await expect(readCards(file, options)).rejects.toThrow(/line 4: .*lines_per_card=1/);
      expect(await readCards(file, { ...options, linesPerCard: 1 })).toEqual([...cards, '谢谢惠顾']);
    }
  });

  test('that is a legend is not sold', async () => {
    for (const [file, options] of everyForm([...many, 'host:port:user:pass'].join('\n')))
      await expect(readCards(file, options)).rejects.toThrow(/line 31: .*heading/);
  });
});

describe('blocks', () => {
  test.each([
    ['账号：u1\n密码：p1\n\n账号：u2\n密码：p2', ['账号：u1+密码：p1', '账号：u2+密码：p2']],
    [
      '12345678\nabcdef12\n\n22345678\nqwerty99\n\n32345678\nzxcvbn77',
      ['12345678+abcdef12', '22345678+qwerty99', '32345678+zxcvbn77'],
    ],
    ['卡号:1\n卡密:2\n面值:5\n卡号:3\n卡密:4\n面值:5', ['卡号:1+卡密:2+面值:5', '卡号:3+卡密:4+面值:5']],
    [
      'Login: u1\nPassword: secret\n-----\nLogin: u2\nPassword: p2',
      ['Login: u1+Password: secret', 'Login: u2+Password: p2'],
    ],
    ['三月的货\n\n1. 帳號 u1\n密碼 p1\n2. 帳號 u2\n密碼 p2', ['1. 帳號 u1+密碼 p1', '2. 帳號 u2+密碼 p2']],
    ['账号：u1\n\n密码：p1\n\n账号：u2\n\n密码：p2', ['账号：u1+密码：p1', '账号：u2+密码：p2']],
    ['账号\nu1\n密码\np1\n账号\nu2\n密码\np2', ['账号+u1+密码+p1', '账号+u2+密码+p2']],
    ['卡密\n账号：u1\n密码：p1', ['账号：u1+密码：p1']],
    ['账号：u1\n密码：p1\n备注：新\n账号：u2\n密码：p2', ['账号：u1+密码：p1+备注：新', '账号：u2+密码：p2']],
    ['区服：一\n角色：甲\n区服：二\n角色：乙', ['区服：一+角色：甲', '区服：二+角色：乙']],
    ['user1\npass1\n\nuser2\npass2', ['user1+pass1', 'user2+pass2']],
    ['a@b.cn\nsunshine\nc@d.cn\npw-2', ['a@b.cn+sunshine', 'c@d.cn+pw-2']],
    ['user1\npw-one\nuser2\npw-two', ['user1+pw-one', 'user2+pw-two']],
    ['13800000001\nabc\n15900000002\nqwerty99', ['13800000001+abc', '15900000002+qwerty99']],
    ['a@b.cn\nsunshine', ['a@b.cn+sunshine']],
    ['8800001\n1234\n8800002\n5678', ['8800001+1234', '8800002+5678']],
    [`${LINK}/1\n提取码 ab12\n${LINK}/2\n提取码 cd34`, [`${LINK}/1+提取码 ab12`, `${LINK}/2+提取码 cd34`]],
  ])('%j stops, and joins as suggested', async (text, cards) => {
    for (const [file, options] of everyForm(text))
      expect(await answerAsSuggested(file, options, 'blocks')).toEqual(cards);
  });

  test("a workbook's cell may hold a block", async () => {
    const file = workbookOf({ Cards: [['卡密'], ['u1\r\np1'], ['u2\np2']] });
    expect(await answerAsSuggested(file, {}, 'blocks')).toEqual(['u1+p1', 'u2+p2']);
  });

  test('the operator may say that each line is whole', async () => {
    expect(await readCards('Key: A1\nCode: B2', { linesPerCard: 1 })).toEqual(['Key: A1', 'Code: B2']);
  });

  test.each([
    ['u1\np1\nu2', 2, 'line 3'],
    ['u1\np1\n\nu2\n\nu3\np3\nx', 2, 'line 4'],
    ['账号：1\n密码：1\n账号：2\n账号：3\n密码：3\n密码：4', 2, 'line 3'],
    ['a@b.cn\np1\nc@d.cn\ne@f.cn\np3\np4', 2, 'line 3'],
    ['u1\np1\n\nu2\n\nu3\np3', 'block', 'line 4'],
    ['A1\n'.repeat(10_000), 'block', 'longer than'],
  ])('%#: a card that lacks a line is refused, and shifts no other', async (file, linesPerCard, cause) => {
    await expect(readCards(file, { linesPerCard })).rejects.toThrow(cause);
  });

  test('blocks pasted below whole cards are noticed', async () => {
    await expect(readCards(`${'A1\n'.repeat(30)}账号：u1\n密码：p1`)).rejects.toThrow(/line 31: .*lines_per_card/);
  });
});

describe('clean files', () => {
  test.each([
    'AAAA-1111\nBBBB-2222\n\nCCCC-3333\nDDDD-4444',
    'AAAA-1111\n\nBBBB-2222\n\nCCCC-3333',
    '账号1----密码1\n账号2----密码2\n账号3----密码3',
    '卡密一\n卡密二\n卡密三',
    '月卡-AAA111\n年卡-BBB222\n月卡-CCC333\n年卡-DDD444',
    'X7K2M9QP4R\nB3N8V1ZL6T\n\nMONTH-1\nMONTH-22',
    'alice@b.cn----pw\nbo@d.cn----sunshine\n\ncarol@b.cn----x\ndan@d.cn----password',
    '账号：u1 密码：p1\n账号：u2 密码：p2\n\n账号：u3 密码：p3\n账号：u4 密码：p4',
    'alice:sunshine\nbob:hunter2\ncarol:pw3\ndan:pw4',
    'user1:password\nuser2:secret',
    'card-one\ncard-two\nkey-three',
    '1001\n1002\n\n1003\n1004',
    'AAA-1\nBBB-2\nAAA-1\nBBB-2',
    'a@b.cn----pw\nXXXX-YYYY-1',
    'ABCD-EFGH\nAB12-CD34\nEF56-GH78',
    '密码：a1\n密码：b2',
    'TOTAL20\nSUM-1234\nEND-1',
    'h1.test:80:user:pass\nh2.test:80:user:pass',
    'a1----p1----x\nb2----p2----y\nc3----p3----实验小学',
    '月卡-ABC123\n年卡-DEF456',
    `${LINK}/1 提取码：ab12\n${LINK}/2 提取码：cd34`,
  ])('%j is a card a line', async (text) => {
    for (const [file, options] of everyForm(text)) {
      expect(await readCards(file, options)).toEqual(text.split('\n').filter(Boolean));
    }
  });

  test.each([
    '序号\t卡密\t面值\t有效期\t备注\n1\tA1\t100\t2030-01-01\tx1y2\n2\tB2\t200\t2030-01-02\tz3w4',
    'id\tsecret\tstatus\tsku_id\torder_no\tcreated_at\n100231\tA1\tavailable\t7\tWS1001\t2025-01-01\n100232\tB2\tsold\t7\tWS1002\t2025-01-02',
    '卡密\t点数\t渠道\t到期\nA1\t1000\tSteam\t2030/1/1\nB2\t5000\tEpic\t2030/1/2',
    '卡号\t卡密\n\tA1\n\tB2',
    'ID\t卡密\n1\tA1\n2\tB2\n\t共2张',
    'ID\t卡密\n41\tA1\n42\tB2\n总数\t2',
    'name\tsecret\nMonthly\tA1\nMonthly\tB2',
    '名称\t卡密\n月卡\tA1\n年卡\tB2',
  ])('%j needs only its cards', async (text) => {
    for (const [file, options] of everyForm(text)) expect(await readCards(file, options)).toEqual(['A1', 'B2']);
  });
});
