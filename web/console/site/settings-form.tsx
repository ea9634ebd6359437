import { Checkbox, Select, Textarea, TextInput } from '@mantine/core';
import type { UseQueryResult } from '@tanstack/react-query';
import { type Phrase, t } from '../../shared/language.js';
import { Loaded } from '../../shared/states.js';
import { DecimalField, numberOrNull, Pair, WholeField } from '../kit/fields.js';
import { Form, type FormState } from '../kit/form.js';
import { Section } from '../kit/page.js';
import { useSession } from '../kit/session.js';
import { timeZoneOptions } from '../kit/time-zones.js';

interface Setting {
  kind: 'text' | 'lines' | 'zone' | 'switch' | 'whole' | 'money';
  label: Phrase;
  hint?: Phrase;
  /** What a blank field means. Left out, the field is required. */
  blank?: Phrase;
}

type Draft = Record<string, string | boolean>;

interface SettingsFormProps<Settings> {
  title: string;
  query: UseQueryResult<Settings>;
  /** One for every setting, so that a new setting fails the type check until it has a field. */
  settings: Record<keyof NoInfer<Settings>, Setting>;
  save(settings: Settings): Promise<unknown>;
}

export function SettingsForm<Settings extends object>({ title, query, settings, save }: SettingsFormProps<Settings>) {
  const entries = Object.entries<Setting>(settings);

  const draftOf = (saved: Settings): Draft =>
    Object.fromEntries(
      Object.entries(saved).map(([name, value]) => [name, typeof value === 'boolean' ? value : String(value ?? '')]),
    );

  const settingsOf = (draft: Draft) =>
    Object.fromEntries(
      entries.map(([name, { kind }]) => [name, kind === 'whole' ? numberOrNull(String(draft[name])) : draft[name]]),
    ) as Settings;

  return (
    <Section title={title}>
      <Loaded query={query}>
        {(saved) => (
          <Form
            // Starts again from what is stored whenever that changes, so that an old copy is not saved over it.
            key={JSON.stringify(saved)}
            needs="owner"
            initial={draftOf(saved)}
            fields={(form) => (
              <Pair>
                {entries.map(([name, setting]) => (
                  <SettingField key={name} form={form} name={name} setting={setting} />
                ))}
              </Pair>
            )}
            act={(draft) => save(settingsOf(draft))}
            doneMessage={t('Saved', '已保存')}
          />
        )}
      </Loaded>
    </Section>
  );
}

function SettingField({ form, name, setting }: { form: FormState<Draft>; name: string; setting: Setting }) {
  const { currency, timeZone } = useSession();
  const { kind, label, hint, blank } = setting;
  const words = { label: t(...label), description: hint && t(...hint) };
  if (kind === 'switch') return <Checkbox mb={8} {...words} {...form.getInputProps(name, { type: 'checkbox' })} />;

  const input = {
    ...words,
    required: !blank,
    withAsterisk: false,
    placeholder: blank && t(...blank),
    ...form.getInputProps(name),
  };
  if (kind === 'whole') return <WholeField min={0} {...input} />;
  if (kind === 'money') return <DecimalField unit={currency} {...input} />;
  if (kind === 'lines') return <Textarea rows={2} {...input} />;
  if (kind === 'text') return <TextInput {...input} />;

  return <Select searchable allowDeselect={false} data={timeZoneOptions(timeZone)} {...input} />;
}
