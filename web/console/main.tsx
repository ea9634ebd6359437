import '@mantine/core/styles.css';
import '@mantine/notifications/styles.css';
import './console.css';
import './home/home.css';
import { Notifications } from '@mantine/notifications';
import { Router } from 'wouter';
import { explainCodes } from '../shared/error-text.js';
import { startPage } from '../shared/start.js';
import { ERROR_WORDINGS } from './error-wordings.js';
import { Gate } from './shell/gate.js';

function Console() {
  return (
    <Router base="/admin">
      <Notifications limit={3} />
      <Gate />
    </Router>
  );
}

explainCodes(ERROR_WORDINGS);
startPage(Console, {
  cursorType: 'pointer',
  respectReducedMotion: true,
  components: { Checkbox: { defaultProps: { radius: 'sm' } } },
});
