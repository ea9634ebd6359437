import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { type Phrase, t } from '../../shared/language.js';
import { send } from '../../shared/request.js';
import { API_PREFIX } from '../api.js';
import { ActionButton, FormButton } from '../kit/buttons.js';
import { initialValues, type JsonSchema, type SchemaValues, submittedValues } from '../kit/json-schema.js';
import { SchemaFields } from '../kit/schema-fields.js';
import type { Role } from '../kit/session.js';
import { humanize } from '../kit/words.js';
import { DeliverButton } from '../orders/deliver.js';
import { SwitchSourceButton } from '../procurements/switch-source.js';
import { TestButton } from '../suppliers/connections.js';
import { ACTION_FIELDS, CASE_ACTIONS } from './words.js';

interface Operation {
  'x-access'?: Role;
  requestBody?: { content: Record<string, { schema: JsonSchema }> };
}

const UNKNOWN_EFFECT: Phrase = ['Are you sure?', '确定要执行吗？'];

/** What the API's own description says of a POST to `path`, so that a new kind of case needs no new form. */
function useOperation(path: string) {
  const description = useQuery<{ paths: Record<string, { post?: Operation }> }>({
    queryKey: ['openapi'],
    queryFn: async () => (await send(API_PREFIX, 'GET /openapi.json')).json(),
    staleTime: 'static',
  });

  const shape = path.replace(/\/\d+/g, '/{}');
  const paths = Object.entries(description.data?.paths ?? {});
  return paths.find(([pattern]) => pattern.replace(/\{\w+\}/g, '{}') === shape)?.[1].post;
}

function withTitles(schema: JsonSchema): JsonSchema {
  const asked = Object.entries(schema.properties ?? {}).filter(([name]) => name !== 'idempotency_key');
  const titled = asked.map(([name, field]) => {
    const [title, titleZh] = ACTION_FIELDS[name] ?? [];
    return [name, { title, titleZh, ...field }];
  });
  return { ...schema, properties: Object.fromEntries(titled) };
}

interface CaseActionProps {
  name: string;
  path: string;
  /** Repeated in the dialog, which hides the row that it was opened from. */
  about?: ReactNode;
}

export function CaseAction({ name, path, about }: CaseActionProps) {
  const id = Number(/\d+/.exec(path)?.[0]);
  if (name === 'deliver') return <DeliverButton lineId={id} about={about} />;
  if (name === 'switch_source') return <SwitchSourceButton procurementId={id} />;
  if (name === 'check_balance') return <TestButton id={id} label={t('Check the balance', '刷新余额')} />;
  return <DescribedAction name={name} path={path} about={about} />;
}

function DescribedAction({ name, path, about }: CaseActionProps) {
  const operation = useOperation(path);
  const { label, effect, danger } = CASE_ACTIONS[name] ?? {
    label: [humanize(name), humanize(name)],
    effect: UNKNOWN_EFFECT,
  };

  const body = operation?.requestBody?.content['application/json']?.schema;
  const look = { label: t(...label), danger, needs: operation?.['x-access'], disabled: !operation };
  const post = async (fields?: SchemaValues) => (await send(API_PREFIX, `POST ${path}`, { body: fields })).json();
  if (!effect && !body) return <ActionButton {...look} act={post} />;

  const schema = withTitles(body ?? {});
  const keyed = (key: string) => (body?.properties?.idempotency_key ? { idempotency_key: key } : {});

  return (
    <FormButton
      {...look}
      about={about}
      explanation={effect && t(...effect)}
      initial={initialValues(schema)}
      fields={(form) => <SchemaFields schema={schema} values={form.values} onChange={form.setValues} />}
      act={(values, key) => post({ ...submittedValues(schema, values), ...keyed(key) })}
      doneMessage={name === 'cancel' ? describeVerdict : undefined}
    />
  );
}

export function describeVerdict({ status }: { status: 'done' | 'pending' }): string {
  return status === 'done'
    ? t('Refunded', '已退款')
    : t('The supplier has not answered yet. We keep asking.', '供应商尚未回应，系统会继续询问。');
}
