import { Checkbox, Group, NativeSelect, Radio, Stack, Textarea, TextInput } from '@mantine/core';
import { useRef, useState } from 'react';
import { localized, t } from '../../shared/language.js';
import { type Answer, type Answers, answerTo, type FormField, labelOf, problemWith } from './rules.js';

/** What a product asks its buyer. `check` returns the answers, or else shows what is wrong with them. */
export function useOrderForm(fields: FormField[], initial: Answers = {}) {
  const [answers, setAnswers] = useState(initial);
  const [wasChecked, setChecked] = useState(false);
  const container = useRef<HTMLDivElement>(null);
  const problems = fields.map((field) => problemWith(field, answerTo(field, answers)));

  function check(): Answers | undefined {
    setChecked(true);
    const first = problems.findIndex(Boolean);
    if (first < 0) {
      return Object.fromEntries(
        Object.entries(answers).filter(([key, answer]) => answer.length > 0 && fields.some((one) => one.key === key)),
      );
    }
    container.current?.children[first]?.querySelector<HTMLElement>('input, textarea, select')?.focus();
    return undefined;
  }

  const inputs = fields.length > 0 && (
    <Stack ref={container} gap="sm">
      {fields.map((field, index) => (
        <div key={field.key}>
          <Field
            field={field}
            answer={answerTo(field, answers)}
            error={wasChecked ? problems[index] : undefined}
            onChange={(answer) => setAnswers((others) => ({ ...others, [field.key]: answer }))}
          />
        </div>
      ))}
    </Stack>
  );
  return { inputs, check };
}

const KEYBOARDS = { text: 'text', phone: 'tel', email: 'email', number: 'decimal' } as const;

function Field(props: { field: FormField; answer?: Answer; error?: string; onChange(answer: Answer): void }) {
  const { field, answer, error, onChange } = props;
  const common = { label: labelOf(field), required: field.required, error };
  const placeholder = localized(field.placeholder);
  const text = {
    value: String(answer ?? ''),
    onChange: (event: { target: { value: string } }) => onChange(event.target.value),
  };

  switch (field.type) {
    case 'textarea':
      return <Textarea {...common} {...text} placeholder={placeholder} rows={3} />;

    case 'select': {
      const nothing = { value: '', label: placeholder || t('Choose…', '请选择') };
      return <NativeSelect {...common} {...text} data={[nothing, ...field.options]} />;
    }

    case 'radio':
      return (
        <Radio.Group {...common} description={placeholder} value={text.value} onChange={onChange}>
          <Group my={6}>
            {field.options.map((option) => (
              <Radio key={option} value={option} label={option} />
            ))}
          </Group>
        </Radio.Group>
      );

    case 'checkbox':
      return (
        <Checkbox.Group {...common} description={placeholder} value={[answer ?? []].flat()} onChange={onChange}>
          <Group my={6}>
            {field.options.map((option) => (
              <Checkbox key={option} value={option} label={option} radius="sm" />
            ))}
          </Group>
        </Checkbox.Group>
      );

    default: {
      // A phone's number pad has no minus sign.
      const mayBeNegative = field.type === 'number' && (field.min ?? 0) < 0;
      return (
        <TextInput
          {...common}
          {...text}
          placeholder={placeholder}
          inputMode={mayBeNegative ? 'text' : KEYBOARDS[field.type]}
          autoCapitalize="none"
          spellCheck={false}
        />
      );
    }
  }
}
