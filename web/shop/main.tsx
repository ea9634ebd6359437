import '@mantine/core/styles.css';
import './shop.css';
import './brand/brand.css';
import './catalogue/catalogue.css';
import { explainCodes } from '../shared/error-text.js';
import { startPage } from '../shared/start.js';
import { App } from './app.js';
import { REFUSALS } from './refusals.js';
import { shopTheme } from './theme.js';

explainCodes(REFUSALS);
startPage(App, shopTheme);
