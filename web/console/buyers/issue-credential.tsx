import { Alert, Stack } from '@mantine/core';
import { useState } from 'react';
import { t } from '../../shared/language.js';
import { api, type Reply } from '../api.js';
import { FormButton } from '../kit/buttons.js';
import { Dialog } from '../kit/dialog.js';
import { useSession } from '../kit/session.js';
import { Copyable, Facts } from '../kit/values.js';
import { type Buyer, nameOf } from './words.js';

/** Always rendered, because the secret must stay on show after the button has gone. */
export function IssueCredential({ buyer }: { buyer: Buyer }) {
  const { publicUrl } = useSession();
  const [issued, setIssued] = useState<Reply<'POST /buyers/:id/credential'>>();
  const mayHaveOne = buyer.kind === 'member' && (!buyer.credential_status || buyer.credential_status === 'rejected');

  return (
    <>
      {mayHaveOne && (
        <FormButton
          label={t('Issue an API credential', '发放 API 凭证')}
          about={nameOf(buyer)}
          explanation={t(
            'Their site can then buy from yours and pay from this wallet.',
            '其站点即可从本站采购，并从该钱包扣款。',
          )}
          act={() => api.call('POST /buyers/:id/credential', { params: { id: buyer.id } })}
          doneMessage={false}
          onDone={setIssued}
        />
      )}
      {issued && (
        <Dialog title={t('API credential', 'API 凭证')} size="lg" onClose={() => setIssued(undefined)}>
          <Stack>
            <Alert color="orange">
              {t(
                'Give these to the buyer now. The secret is never shown again.',
                '请立即交给买家，密钥之后不会再显示。',
              )}
            </Alert>
            <Facts
              rows={[
                [t('Site address', '站点地址'), <Copyable text={publicUrl} />],
                ['API Key', <Copyable text={issued.api_key} />],
                ['API Secret', <Copyable text={issued.api_secret} />],
              ]}
            />
          </Stack>
        </Dialog>
      )}
    </>
  );
}
