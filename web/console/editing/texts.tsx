import { SegmentedControl, Textarea, TextInput } from '@mantine/core';
import { createContext, type ReactNode, useContext, useState } from 'react';
import { asWritten, language, t } from '../../shared/language.js';
import type { Texts } from '../kit/fields.js';

const LOCALES = { 'zh-CN': '简体', 'zh-TW': '繁體', 'en-US': 'English' };

type Locale = keyof typeof LOCALES;

const Writing = createContext<[Locale, (locale: Locale) => void]>(['zh-CN', () => undefined]);

/** Programs often write `en` for `en-US`, and `zh` for `zh-CN`. */
function keyFor(locale: Locale, texts: Texts): string {
  const short = locale === 'zh-TW' ? locale : locale.slice(0, 2);
  return !(locale in texts) && short in texts ? short : locale;
}

/** The texts inside are edited in one language at a time: at first the reader's, unless `sample` has only another. */
export function WritingLanguage({ sample = {}, children }: { sample?: Texts; children: ReactNode }) {
  const own = language() === 'en' ? 'en-US' : (language() as Locale);
  const written = [own, ...(Object.keys(LOCALES) as Locale[])].find((locale) => sample[keyFor(locale, sample)]);
  return <Writing value={useState(written ?? own)}>{children}</Writing>;
}

export function WritingSwitch() {
  const [locale, setLocale] = useContext(Writing);
  return (
    <SegmentedControl
      size="xs"
      aria-label={t('The language being written', '正在编辑的语言')}
      data={Object.entries(LOCALES).map(([value, label]) => ({ value, label }))}
      value={locale}
      onChange={(chosen) => setLocale(chosen as Locale)}
    />
  );
}

export interface TextsProps {
  label: string;
  value?: Texts;
  onChange(texts: Texts): void;
}

/** One language of a text. Buyers are shown `fallback` while it is blank. */
export function useWritten({ value = {}, onChange }: Pick<TextsProps, 'value' | 'onChange'>) {
  const [locale] = useContext(Writing);
  const key = keyFor(locale, value);
  const { [key]: text = '', ...others } = value;

  return {
    locale,
    text,
    fallback: (locale === 'zh-TW' && others['zh-CN']) || asWritten(others),
    write: (next: string) => onChange(next ? { ...value, [key]: next } : others),
  };
}

/** `required` asks for one language, whichever it is. */
export function TextsField(
  props: TextsProps & { required?: boolean; rows?: number; description?: string; placeholder?: string },
) {
  const { text, fallback, write } = useWritten(props);
  const input = {
    label: props.label,
    description: props.description,
    placeholder: fallback || props.placeholder,
    required: props.required && !fallback,
    value: text,
    onChange: (event: { target: { value: string } }) => write(event.target.value),
  };
  return props.rows ? <Textarea {...input} rows={props.rows} resize="vertical" /> : <TextInput {...input} />;
}
