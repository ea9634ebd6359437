import { Alert, Checkbox, Group, Paper, Radio, Stack, Text, TextInput } from '@mantine/core';
import { t } from '../../shared/language.js';
import type { Reply } from '../api.js';
import type { FormState } from '../kit/form.js';
import { Note } from '../kit/values.js';
import type { Choices } from './choices.js';
import { CardText } from './preview.js';

export type Question = Extract<Reply<'POST /skus/:id/cards/import'>, { question: unknown }>['question'];

interface Asking {
  question: Question;
  form: FormState<Choices>;
}

export function withSuggestion(choices: Choices, { suggested }: Question): Choices {
  const answers = Object.entries(suggested).map(([name, value]) => [name, String(value)]);
  return { ...choices, ...Object.fromEntries(answers) };
}

export function QuestionFields(asking: Asking) {
  const Fields = { columns: WhichColumns, heading: WhetherHeading, blocks: WhetherBlocks }[asking.question.about];
  return <Fields {...asking} />;
}

function WhichColumns({ question: { headings, examples }, form }: Asking) {
  const { columns, separator, with_headings } = form.values;
  const chosen = columns.split(',').filter(Boolean);
  const width = Math.max(headings.length, ...examples.map((cells) => cells.length));

  const partOf = (cells: string[], index: number) =>
    `${with_headings && headings[index] ? `${headings[index]}: ` : ''}${cells[index] ?? ''}`;

  return (
    <>
      <Alert color="orange">
        {t(
          'The file has several columns. A buyer gets only those that you tick.',
          '文件有多列，买家只会收到你勾选的列。',
        )}
      </Alert>
      <Checkbox.Group
        label={t('Columns of a card, in the order ticked', '组成卡密的列（按勾选顺序）')}
        value={chosen}
        onChange={(numbers) => form.setFieldValue('columns', numbers.join(','))}
      >
        <Group mt={6}>
          {Array.from({ length: width }, (_, index) => String(index + 1)).map((number, index) => (
            <Checkbox key={number} value={number} label={headings[index] || t(`Column ${number}`, `第 ${number} 列`)} />
          ))}
        </Group>
      </Checkbox.Group>
      {chosen.length > 1 && <SeparatorField form={form} />}
      {chosen.length > 1 && <IncompleteField form={form} />}
      {headings.length > 0 && <WithHeadingsField form={form} />}
      <Received
        cards={examples.map((cells) => chosen.map((number) => partOf(cells, Number(number) - 1)).join(separator))}
      />
    </>
  );
}

function WhetherHeading({ question: { line, examples }, form }: Asking) {
  const isCard = form.values.has_no_heading;
  const cards = examples.map((cells) => cells.join(form.values.separator));

  return (
    <>
      <Alert color="orange">
        {t(`Line ${line} does not look like a card: `, `第 ${line} 行不像卡密：`)}
        <CardText text={cards[0] ?? ''} />
      </Alert>
      <Either
        labels={[t('Pass it over', '跳过这一行'), t('Sell it as a card too', '它也是卡密')]}
        isSecond={isCard}
        onChange={(sells) => form.setValues({ has_no_heading: sells, header_line: sells ? '' : String(line) })}
      />
      <Received cards={cards.slice(isCard ? 0 : 1)} />
    </>
  );
}

function WhetherBlocks({ question: { examples, suggested }, form }: Asking) {
  const isSingle = form.values.lines_per_card === '1';
  const size = suggested.lines_per_card;
  const join =
    size === 'block'
      ? t('Join each block into one card', '把每一段合并为一张卡密')
      : t(`Join every ${size} lines into one card`, `每 ${size} 行合并为一张卡密`);

  return (
    <>
      <Alert color="orange">
        {t(
          'Each card seems to take several lines. Sold a line at a time, a buyer would get only part of one.',
          '一张卡密似乎分成了几行。如果按行出售，买家只会收到其中一部分。',
        )}
      </Alert>
      <Either
        labels={[join, t('Each line is a whole card', '每一行都是完整的卡密')]}
        isSecond={isSingle}
        onChange={(single) => form.setFieldValue('lines_per_card', single ? '1' : String(size))}
      />
      {!isSingle && <SeparatorField form={form} />}
      {!isSingle && size === 'block' && <IncompleteField form={form} />}
      <Received
        cards={isSingle ? examples.flat().slice(0, 3) : examples.map((lines) => lines.join(form.values.separator))}
      />
    </>
  );
}

function Either(props: { labels: [string, string]; isSecond: boolean; onChange(isSecond: boolean): void }) {
  return (
    <Radio.Group value={props.isSecond ? '1' : '0'} onChange={(value) => props.onChange(value === '1')}>
      <Stack gap="xs">
        {props.labels.map((label, index) => (
          <Radio key={label} value={String(index)} label={label} />
        ))}
      </Stack>
    </Radio.Group>
  );
}

export function SeparatorField({ form }: Pick<Asking, 'form'>) {
  return (
    <TextInput
      label={t('Separator, such as ---- or a space', '分隔符，如 ---- 或空格')}
      required
      withAsterisk={false}
      maxLength={20}
      autoComplete="off"
      {...form.getInputProps('separator')}
    />
  );
}

export function IncompleteField({ form }: Pick<Asking, 'form'>) {
  return (
    <Checkbox
      label={t('Allow incomplete cards, which lack a column or a line', '允许不完整的卡密（缺少某一列或某一行）')}
      {...form.getInputProps('allow_incomplete', { type: 'checkbox' })}
    />
  );
}

export function WithHeadingsField({ form }: Pick<Asking, 'form'>) {
  return (
    <Checkbox
      label={t("Put each column's heading before it", '在每一列前加上标题')}
      {...form.getInputProps('with_headings', { type: 'checkbox' })}
    />
  );
}

function Received({ cards }: { cards: string[] }) {
  return (
    <Paper withBorder p="sm">
      <Note>{t('What the first buyers would receive', '前几位买家将收到')}</Note>
      {[...new Set(cards)].map((card) => (
        <Text key={card} size="sm">
          <CardText text={card} />
        </Text>
      ))}
    </Paper>
  );
}
