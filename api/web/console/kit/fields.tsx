import { PasswordInput, Textarea, TextInput, type TextInputProps } from '@mantine/core';
import type { ChangeEventHandler } from 'react';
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
