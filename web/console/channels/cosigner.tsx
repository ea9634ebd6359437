import { Alert, Checkbox, Text } from '@mantine/core';
import { t } from '../../shared/language.js';
import { Loaded } from '../../shared/states.js';
import { api, type Reply } from '../api.js';
import { ActionButton, FormButton } from '../kit/buttons.js';
import { OnOff } from '../kit/cells.js';
import { WholeField } from '../kit/fields.js';
import { Section } from '../kit/page.js';
import { Facts, Note, Time } from '../kit/values.js';
import { Authorisations, SignatureRequests } from './signatures.js';

type Setup = Reply<'GET /channels/:id/cosigner'>;

export function Cosigner({ channelId }: { channelId: number }) {
  const params = { id: channelId };

  return (
    <Loaded query={api.useRead('GET /channels/:id/cosigner', { params }, { refetchInterval: 10_000 })}>
      {(setup) => (
        <>
          <Section
            title={t('Co-signer', '协同签名')}
            actions={
              <>
                {setup.signs && (
                  <ActionButton
                    label={t('Look for signatures now', '立即检查待签名')}
                    act={() => api.call('POST /channels/:id/cosigner/run', { params })}
                  />
                )}
                <SetUpButton channelId={channelId} setup={setup} />
              </>
            }
          >
            {!setup.has_shard && (
              <Alert color="orange">
                {t('To sign, edit the channel and add its key shard.', '如需签名，请先编辑渠道并填入私钥分片。')}
              </Alert>
            )}
            <Facts
              rows={[
                [
                  t('Signing', '自动签名'),
                  <Job
                    isOn={setup.signs}
                    ranAt={setup.signing_ran_at}
                    problem={t(setup.signing_problem ?? '', setup.signing_problem_zh ?? '')}
                  />,
                ],
                [
                  t('Collecting funds', '资金归集'),
                  <Job
                    isOn={setup.collects}
                    ranAt={setup.collection_ran_at}
                    problem={t(setup.collection_problem ?? '', setup.collection_problem_zh ?? '')}
                  />,
                ],
              ]}
            />
          </Section>
          <SignatureRequests channelId={channelId} />
          <Authorisations channelId={channelId} />
        </>
      )}
    </Loaded>
  );
}

function Job({ isOn, ranAt, problem }: { isOn: boolean; ranAt: string | null; problem: string }) {
  return (
    <>
      <OnOff isOn={isOn} />
      {ranAt && (
        <Note>
          {t('Last ran', '上次运行')} <Time at={ranAt} ago />
        </Note>
      )}
      {problem && (
        <Text size="sm" c="red">
          {problem}
        </Text>
      )}
    </>
  );
}

function SetUpButton({ channelId, setup }: { channelId: number; setup: Setup }) {
  const { signs, collects, sign_every_seconds, collect_every_seconds } = setup;
  const interval = { required: true, min: 10, max: 86_400 };

  return (
    <FormButton
      needs="owner"
      label={t('Set up the co-signer', '设置协同签名')}
      submitLabel={t('Save', '保存')}
      initial={{ signs, collects, sign_every_seconds, collect_every_seconds }}
      fields={(form) => (
        <>
          <Checkbox
            label={t('Sign the transfers that are authorised', '自动签名已授权的转账')}
            {...form.getInputProps('signs', { type: 'checkbox' })}
          />
          <WholeField
            label={t('Seconds between looks', '检查间隔（秒）')}
            {...interval}
            {...form.getInputProps('sign_every_seconds')}
          />
          <Checkbox
            label={t('Collect funds', '自动归集资金')}
            {...form.getInputProps('collects', { type: 'checkbox' })}
          />
          <WholeField
            label={t('Seconds between collections', '归集间隔（秒）')}
            {...interval}
            {...form.getInputProps('collect_every_seconds')}
          />
        </>
      )}
      act={(values) =>
        api.call('PUT /channels/:id/cosigner', {
          params: { id: channelId },
          body: {
            ...values,
            sign_every_seconds: Number(values.sign_every_seconds),
            collect_every_seconds: Number(values.collect_every_seconds),
          },
        })
      }
    />
  );
}
