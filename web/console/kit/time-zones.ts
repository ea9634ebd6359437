import { language, t } from '../../shared/language.js';

/** Cities that people look for, and that no zone is named after or that the browser cannot name in Chinese. */
const CITIES: Record<string, [english: string, chinese: string]> = {
  'Asia/Shanghai': ['Beijing', '北京、上海'],
  'Asia/Hong_Kong': ['', '香港'],
  'Asia/Macau': ['', '澳门'],
  'Asia/Taipei': ['', '台北'],
  'Asia/Singapore': ['', '新加坡'],
  'Asia/Kuala_Lumpur': ['', '吉隆坡'],
  'Asia/Bangkok': ['Hanoi', '曼谷、河内'],
  'Asia/Tokyo': ['', '东京'],
  'Asia/Seoul': ['', '首尔'],
  'Asia/Dubai': ['', '迪拜'],
  'Europe/London': ['', '伦敦'],
  'America/New_York': ['', '纽约'],
  'America/Los_Angeles': ['San Francisco', '洛杉矶、旧金山'],
  'Australia/Sydney': ['', '悉尼'],
};

function placeOf(timeZone: string): string | undefined {
  const cities = CITIES[timeZone];
  if (cities || language() === 'en' || timeZone === 'UTC') return cities && t(...cities);

  const parts = new Intl.DateTimeFormat(language(), { timeZone, timeZoneName: 'shortGeneric' }).formatToParts();
  return parts.find(({ type }) => type === 'timeZoneName')?.value;
}

/** Naming four hundred zones takes a moment, so it is done once for each language. */
const labels = new Map<string, string>();

function labelOf(zone: string): string {
  const key = `${language()} ${zone}`;
  const label = labels.get(key) ?? [zone, placeOf(zone)].filter(Boolean).join(' · ');
  labels.set(key, label);
  return label;
}

export function timeZoneOptions(current: string) {
  const zones = new Set([current, 'UTC', ...Intl.supportedValuesOf('timeZone')]);
  return [...zones].map((value) => ({ value, label: labelOf(value) }));
}
