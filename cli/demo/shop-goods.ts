import type { Glyph } from './shop-pictures.js';

export const text = (en: string, zh: string) => ({ 'en-US': en, 'zh-CN': zh });

type Text = ReturnType<typeof text>;

export interface DemoGoods {
  slug: string;
  title: Text;
  cover: [Glyph, hue: number];
  skus: { name?: Text; price: string; cost: string; cards: number }[];
  percentOff?: string;
  /** Any other fields of the product. */
  extras?: object;
}

interface DemoCategory {
  slug: string;
  name: Text;
  icon: [Glyph, hue: number];
  goods: DemoGoods[];
}

const [MONTH, QUARTER, YEAR] = [text('1 month', '月卡'), text('3 months', '季卡'), text('1 year', '年卡')];

/** Made-up goods, in the shop's order. The games leave room for the two that the demo resells. */
export const DEMO_CATALOGUE: DemoCategory[] = [
  {
    slug: 'memberships',
    name: text('Memberships', '会员订阅'),
    icon: ['crown', 30],
    goods: [
      {
        slug: 'music',
        title: text('Music Premium', '音乐会员 无损畅听'),
        cover: ['music', 335],
        skus: [
          { name: MONTH, price: '14.00', cost: '10.50', cards: 86 },
          { name: QUARTER, price: '39.00', cost: '30.00', cards: 40 },
          { name: YEAR, price: '138.00', cost: '108.00', cards: 12 },
        ],
        extras: { tags: ['VIP'] },
      },
      {
        slug: 'cinema',
        title: text('Films and series', '影视会员 4K 超清'),
        cover: ['film', 255],
        percentOff: '20',
        skus: [
          { name: MONTH, price: '19.90', cost: '15.00', cards: 64 },
          { name: YEAR, price: '178.00', cost: '140.00', cards: 30 },
        ],
      },
      {
        slug: 'reading',
        title: text('Unlimited reading, 1 year', '读书会员 年卡'),
        cover: ['book', 165],
        skus: [{ price: '68.00', cost: '50.00', cards: 7 }],
      },
      {
        slug: 'all-in-one',
        title: text('All-in-one pass', '全家桶联合会员'),
        cover: ['crown', 28],
        skus: [{ price: '258.00', cost: '210.00', cards: 25 }],
        extras: { is_members_only: true, max_quantity: 2 },
      },
    ],
  },
  {
    slug: 'games',
    name: text('Games', '游戏'),
    icon: ['gamepad', 255],
    goods: [
      {
        slug: 'star-miner',
        title: text('Star Miner: game key', '星际矿工 激活码'),
        cover: ['rocket', 225],
        skus: [{ price: '68.00', cost: '52.00', cards: 120 }],
      },
      {
        slug: 'gems',
        title: text('600 gems', '600 钻石礼包'),
        cover: ['gem', 290],
        skus: [{ price: '30.00', cost: '25.50', cards: 200 }],
      },
    ],
  },
  {
    slug: 'software',
    name: text('Software and gifts', '软件与礼品卡'),
    icon: ['cloud', 200],
    goods: [
      {
        slug: 'cloud-drive',
        title: text('Cloud drive, 2 TB', '云盘 2 TB 年卡'),
        cover: ['cloud', 198],
        skus: [{ price: '88.00', cost: '66.00', cards: 53 }],
      },
      {
        slug: 'office-suite',
        title: text('Office suite licence', '办公套件 永久授权'),
        cover: ['document', 12],
        skus: [{ price: '129.00', cost: '90.00', cards: 31 }],
      },
      {
        slug: 'password-vault',
        title: text('Password vault, family', '密码管家 家庭版'),
        cover: ['shield', 150],
        skus: [{ price: '45.00', cost: '32.00', cards: 48 }],
      },
      {
        slug: 'gift-card',
        title: text('Gift card, 100', '礼品卡 100 元'),
        cover: ['gift', 350],
        skus: [{ price: '98.00', cost: '95.00', cards: 150 }],
      },
    ],
  },
];
