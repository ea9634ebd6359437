import { NativeSelect, TextInput } from '@mantine/core';
import { type Phrase, t } from '../../shared/language.js';

export type Identity = Record<string, string>;

interface Schema {
  properties?: Record<
    string,
    { title?: string; titleZh?: string; enum?: string[]; default?: string; maxLength?: number }
  >;
  required?: string[];
}

const OPTION_NAMES: Record<string, Phrase> = {
  id_card: ['Identity card', '身份证'],
  passport: ['Passport', '护照'],
  bank_card: ['Bank card', '银行卡'],
  alipay: ['Alipay', '支付宝'],
  wechat: ['WeChat Pay', '微信支付'],
};

const optionOf = (value: string) => ({ value, label: t(...(OPTION_NAMES[value] ?? [value, value])) });

/** What a gateway asks about a payer or payee, drawn from its JSON Schema. */
export function IdentityFields(props: { schema: unknown; value: Identity; onChange(value: Identity): void }) {
  const { properties = {}, required = [] } = (props.schema ?? {}) as Schema;

  return Object.entries(properties).map(([key, property]) => {
    const { title = key, titleZh = title, enum: options, default: usual = '', maxLength } = property;
    const field = {
      label: t(title, titleZh),
      required: required.includes(key),
      value: props.value[key] ?? (options ? usual : ''),
      onChange({ target: { value } }: { target: { value: string } }) {
        const { [key]: _old, ...others } = props.value;
        props.onChange(value ? { ...others, [key]: value } : others);
      },
    };
    return options ? (
      <NativeSelect key={key} {...field} data={(usual ? options : ['', ...options]).map(optionOf)} />
    ) : (
      <TextInput key={key} {...field} placeholder={usual} maxLength={maxLength} autoComplete="off" />
    );
  });
}
