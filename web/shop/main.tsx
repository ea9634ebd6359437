import '@mantine/core/styles.css';
import './shop.css';
import { explainCodes } from '../shared/error-text.js';
import { startPage } from '../shared/start.js';
import { App } from './app.js';
import { REFUSALS } from './refusals.js';

// Thumbs need room, and iOS zooms in on a field whose text is any smaller.
const roomy = { defaultProps: { size: 'md' } };

explainCodes(REFUSALS);
startPage(App, {
  components: {
    Button: roomy,
    TextInput: roomy,
    Textarea: roomy,
    NativeSelect: roomy,
    PasswordInput: roomy,
    RadioGroup: roomy,
    CheckboxGroup: roomy,
    Paper: { defaultProps: { withBorder: true, radius: 'lg', p: { base: 'md', sm: 'lg' } } },
  },
});
