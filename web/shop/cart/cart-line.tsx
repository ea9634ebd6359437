import { Anchor, Button, Group, Stack, Text } from '@mantine/core';
import { useState } from 'react';
import { Link } from 'wouter';
import { localized, t } from '../../shared/language.js';
import { Loaded } from '../../shared/states.js';
import { textOf } from '../../shared/value-text.js';
import { api, type Reply } from '../api.js';
import { useOrderForm } from '../forms/order-form.js';
import { type Answers, answerTo, type FormField, labelOf } from '../forms/rules.js';
import { describeLine, Fact, Price } from '../parts/facts.js';
import { Quantity } from '../parts/quantity.js';
import type { CartLine } from './cart.js';

interface Props {
  line: CartLine;
  quoted: Reply<'POST /cart/quote'>['lines'][number] | undefined;
  onChange(change: Partial<CartLine>): void;
  onRemove(): void;
}

export function CartLineView({ line, quoted, onChange, onRemove }: Props) {
  const [isEditing, setEditing] = useState(false);
  // The form may have changed since the line was added.
  const product = api.useRead('GET /products/:slug', { params: { slug: line.slug } }, { enabled: isEditing });
  const goods = quoted?.goods;
  const answered = line.fields.filter((field) => answerTo(field, line.answers));

  function save(fields: FormField[], answers: Answers) {
    onChange({ fields, answers });
    setEditing(false);
  }

  return (
    <Stack gap="xs">
      <Group justify="space-between" align="flex-start" wrap="nowrap">
        <div>
          <Anchor component={Link} href={`/products/${encodeURIComponent(line.slug)}`} fw={600} c="inherit">
            {localized(goods?.title ?? line.title)}
          </Anchor>
          {goods && (
            <Text size="sm" c="dimmed">
              {describeLine({ ...goods, quantity: quoted.quantity })}
            </Text>
          )}
        </div>
        {goods && <Price amount={goods.amount} />}
      </Group>

      {quoted?.problem && (
        <Text size="sm" c="var(--mantine-color-error)" role="alert">
          {quoted.problem === 'unavailable'
            ? t('No longer on sale. Remove it to go on.', '该商品已下架，请移除后再结算。')
            : t('Not that many in stock. Choose fewer, or remove it.', '库存不足，请减少数量或移除。')}
        </Text>
      )}

      {isEditing && (
        <Loaded query={product}>
          {({ manual_form_schema: form }) => (
            <Editor fields={form?.fields ?? []} answers={line.answers} onSave={save} />
          )}
        </Loaded>
      )}
      {!isEditing && answered.length > 0 && (
        <div className="well">
          {answered.map((field) => (
            <Fact key={field.key} label={labelOf(field)}>
              {textOf(answerTo(field, line.answers))}
            </Fact>
          ))}
        </div>
      )}

      <Group gap={4}>
        <Quantity value={line.quantity} onChange={(quantity) => onChange({ quantity })} />
        <Group gap={0} ml="auto">
          {line.fields.length > 0 && !isEditing && (
            <Button variant="subtle" size="sm" px="xs" onClick={() => setEditing(true)}>
              {t('Edit', '修改')}
            </Button>
          )}
          <Button variant="subtle" color="gray" c="dimmed" size="sm" px="xs" onClick={onRemove}>
            {t('Remove', '移除')}
          </Button>
        </Group>
      </Group>
    </Stack>
  );
}

function Editor(props: { fields: FormField[]; answers: Answers; onSave(fields: FormField[], answers: Answers): void }) {
  const form = useOrderForm(props.fields, props.answers);

  function save() {
    const answers = form.check();
    if (answers) props.onSave(props.fields, answers);
  }

  return (
    <Stack className="well">
      {form.inputs}
      <Button variant="light" onClick={save}>
        {t('Save', '保存')}
      </Button>
    </Stack>
  );
}
