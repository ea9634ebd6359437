import { Grid, Stack } from '@mantine/core';
import { t } from '../../shared/language.js';
import { Inbox } from '../cases/inbox.js';
import { Page } from '../kit/page.js';
import { Checklist } from './checklist.js';
import { Supplies } from './supplies.js';
import { Takings } from './takings.js';
import { TodayAndYesterday } from './today.js';

export function Home() {
  return (
    <Page title={t('Home', '首页')}>
      <Checklist />
      <TodayAndYesterday />
      <Grid>
        <Grid.Col span={{ base: 12, lg: 7 }}>
          <Inbox />
        </Grid.Col>
        <Grid.Col span={{ base: 12, lg: 5 }}>
          <Stack>
            <Takings />
            <Supplies />
          </Stack>
        </Grid.Col>
      </Grid>
    </Page>
  );
}
