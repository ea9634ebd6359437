import { Stack } from '@mantine/core';
import { type ReactNode, useState } from 'react';

export function Form(props: { onSubmit(): void; noValidate?: boolean; children: ReactNode }) {
  return (
    <form
      noValidate={props.noValidate}
      onSubmit={(event) => {
        event.preventDefault();
        props.onSubmit();
      }}
    >
      <Stack>{props.children}</Stack>
    </form>
  );
}

/** Spread it on an input, and read its `value`. */
export function useText(initial = '') {
  const [value, setValue] = useState(initial);
  return { value, onChange: (event: { target: { value: string } }) => setValue(event.target.value) };
}
