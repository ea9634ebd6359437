import { type ComponentProps, useState } from 'react';
import { t } from '../../shared/language.js';
import { DialogButton } from './buttons.js';
import { Form, type FormProps } from './form.js';

interface EditProps<Values, Body>
  extends Pick<FormProps<Values, unknown>, 'about' | 'explanation' | 'fields' | 'needs'> {
  initial: Values;
  toBody(values: Values): Body;
  save(changes: Partial<Body>): Promise<unknown>;
}

type Look = Partial<Pick<ComponentProps<typeof DialogButton>, 'label' | 'title' | 'size'>>;

/** Sends only what was changed, so that saving a price cannot put back stock that was sold while the dialog was open. */
export function EditButton<Values extends object, Body extends object>(props: Look & EditProps<Values, Body>) {
  const { label = t('Edit', '编辑'), title, size, needs } = props;
  return (
    <DialogButton label={label} title={title} size={size} needs={needs}>
      {(close) => <EditForm {...props} close={close} />}
    </DialogButton>
  );
}

function EditForm<Values extends object, Body extends object>(props: EditProps<Values, Body> & { close(): void }) {
  const [opened] = useState(() => props.toBody(props.initial));

  function act(values: Values) {
    const changes = Object.entries(props.toBody(values)).filter(
      ([name, value]) => JSON.stringify(value) !== JSON.stringify(opened[name as keyof Body]),
    );
    return changes.length > 0 ? props.save(Object.fromEntries(changes) as Partial<Body>) : Promise.resolve();
  }

  return <Form {...props} act={act} doneMessage={t('Saved', '已保存')} onDone={props.close} onCancel={props.close} />;
}
