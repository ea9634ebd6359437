import {
  ActionIcon,
  PasswordInput,
  type PasswordInputProps,
  SimpleGrid,
  Textarea,
  TextInput,
  type TextInputProps,
} from '@mantine/core';
import { IconTrash } from '@tabler/icons-react';
import type { ChangeEventHandler, ReactNode } from 'react';
import { t } from '../../shared/language.js';

interface SecretFieldProps {
  label: string;
  description?: string;
  /** The server holds one already, and a blank field keeps it. */
  isSet?: boolean;
  required?: boolean;
  multiline?: boolean;
  value?: string;
  onChange: ChangeEventHandler<HTMLInputElement | HTMLTextAreaElement>;
}

/** Write-only: the server never sends a secret back, so the field always starts blank. */
export function SecretField({ label, description, isSet, required, multiline, value, onChange }: SecretFieldProps) {
  const common = {
    label,
    description,
    value,
    onChange,
    required: required && !isSet,
    placeholder: isSet ? t('Saved. Leave blank to keep it.', '已保存，留空则不修改') : undefined,
    spellCheck: false,
  };
  if (multiline) return <Textarea {...common} rows={4} autoComplete="off" />;
  // Browsers ignore `off` here, and would fill in the operator's own password.
  return <PasswordInput {...common} autoComplete="new-password" />;
}

/** An exact decimal, kept as text. */
export function DecimalField({ unit, ...props }: TextInputProps & { unit?: string | null }) {
  return (
    <TextInput
      inputMode="decimal"
      pattern="-?\d+(\.\d+)?"
      title={t('A number such as 12.50', '请输入数字，例如 12.50')}
      autoComplete="off"
      rightSection={unit}
      rightSectionWidth={unit ? 56 : undefined}
      rightSectionProps={{ style: { fontSize: 12 } }}
      {...props}
    />
  );
}

export function ReasonField(props: TextInputProps) {
  return <TextInput label={t('Reason', '原因')} required autoComplete="off" data-autofocus {...props} />;
}

/** A blank field stands for "none". */
export const numberOrNull = (text: string) => (text === '' ? null : Number(text));

/** The server writes a rate of 7.2 as 7.20000000. */
export const plainDecimal = (decimal: string | null) => (decimal ?? '').replace(/(\.\d*[1-9])0+$|\.0+$/, '$1');

/** Side by side, except on a phone. */
export function Pair({ children }: { children: ReactNode }) {
  return (
    <SimpleGrid cols={{ base: 1, xs: 2 }} spacing="sm" style={{ alignItems: 'end' }}>
      {children}
    </SimpleGrid>
  );
}

export const WholeField = (props: TextInputProps) => <TextInput type="number" step={1} {...props} />;

export function NewPasswordField(props: PasswordInputProps) {
  return (
    <PasswordInput
      label={t('New password', '新密码')}
      description={t('At least 8 characters.', '至少 8 个字符。')}
      required
      minLength={8}
      autoComplete="new-password"
      {...props}
    />
  );
}

export function RemoveButton({ label, onClick }: { label: string; onClick(): void }) {
  return (
    <ActionIcon variant="subtle" color="red" size="lg" aria-label={label} onClick={onClick}>
      <IconTrash size={16} />
    </ActionIcon>
  );
}

export type Texts = Record<string, string>;

const LANGUAGES: Texts = { 'zh-CN': '简体中文', 'en-US': 'English' };
const LANGUAGE_NAMES: Texts = { ...LANGUAGES, 'zh-TW': '繁體中文' };

interface LocalizedFieldProps {
  label: string;
  value?: Texts;
  onChange(texts: Texts): void;
  /** In at least one language. */
  required?: boolean;
  rows?: number;
}

/** Chinese and English, and any other language that the text already has. */
export function LocalizedField({ label, value = {}, onChange, required, rows }: LocalizedFieldProps) {
  const isBlank = !Object.values(value).some(Boolean);

  return (
    <Pair>
      {Object.keys({ ...LANGUAGES, ...value }).map((locale) => {
        const input = {
          label: `${label} (${LANGUAGE_NAMES[locale] ?? locale})`,
          required: required && isBlank,
          withAsterisk: false,
          value: value[locale] ?? '',
          onChange: (event: { target: { value: string } }) => onChange({ ...value, [locale]: event.target.value }),
        };
        return rows ? <Textarea key={locale} {...input} rows={rows} /> : <TextInput key={locale} {...input} />;
      })}
    </Pair>
  );
}

export function SlugField(props: TextInputProps) {
  return (
    <TextInput
      label={t('Slug', '标识')}
      description={t('Letters, digits and - _ .', '字母、数字和 - _ .')}
      autoComplete="off"
      {...props}
    />
  );
}

export function SortField(props: TextInputProps) {
  return (
    <WholeField label={t('Sort order', '排序')} description={t('Higher comes first.', '数字大的靠前。')} {...props} />
  );
}
