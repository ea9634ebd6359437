import type { CaseKind } from '../../platform/cases/kinds.js';

type Pair = readonly [en: string, zh: string];

export interface NoteWords {
  why: Pair;
  advice: Pair;
  /** Set where a person must act, so that it does not scroll away with the report. */
  case?: CaseKind;
}

const PAY_OR_CREDIT: Pair = [
  "Pay it yourself, or add it to the member's wallet.",
  '请自行支付，或把这笔钱加到该会员的钱包。',
];
const NOTHING_TO_DO: Pair = ['There is nothing to do.', '无需处理。'];
const IMPORT_IF_UNSOLD: Pair = [
  "They are void. If they are good, export the batch's void cards and import them into a SKU.",
  '它们已作废。如确认可用，请导出该批次的作废卡密，再导入到某个规格。',
];

/** All that an import can report, in the order that it does. */
export const NOTE_WORDS = {
  still_running: {
    why: [
      'The old shop changed while it was read, so it is still running.',
      '读取期间旧店的数据有变化，说明它仍在运行。',
    ],
    advice: ['Stop it before the import itself.', '正式导入前请先停止旧店。'],
  },

  commission: {
    case: 'import_debt',
    why: [
      'Affiliate commission is owed, and Waystation has no affiliates.',
      '有推广佣金尚未支付，而 Waystation 没有推广返利功能。',
    ],
    advice: PAY_OR_CREDIT,
  },
  sub_site_balance: {
    case: 'import_debt',
    why: [
      "A sub-site's balance is owed, and Waystation has no sub-sites.",
      '有分站余额尚未结算，而 Waystation 没有分站功能。',
    ],
    advice: PAY_OR_CREDIT,
  },
  foreign_gift_card: {
    case: 'import_debt',
    why: ['A gift card is in another currency, so it is switched off.', '礼品卡的币种与本站不同，已停用。'],
    advice: ['Give its holder a new one.', '请为持卡人另发一张。'],
  },
  deleted_member: {
    case: 'import_debt',
    why: [
      'A deleted member still has money. It is kept in a disabled account.',
      '已删除的会员仍有余额，现保留在一个停用的账户中。',
    ],
    advice: ['Repay it, or take it out with a wallet adjustment.', '请退还，或通过钱包调整扣除。'],
  },
  canceled_after_payment: {
    case: 'import_debt',
    why: [
      'The order was canceled after payment, and the old shop has no record of returning this much.',
      '订单在付款后被取消，但旧店没有退还这笔钱的记录。',
    ],
    advice: [
      'It counts as refunded. If it never was, repay the buyer.',
      '本站按已退款处理。如实际未退，请退还给买家。',
    ],
  },
  paid_for_nothing: {
    case: 'import_debt',
    why: [
      'A gateway took this money for an order that was never marked paid, most likely after it had expired.',
      '支付网关已收到这笔钱，但订单从未标记为已付款，多半是过期后才付的。',
    ],
    advice: ['Unless you have settled it already, credit or repay the buyer.', '如尚未处理，请为买家入账或退款。'],
  },
  cannot_sign_in: {
    case: 'import_sign_in',
    why: [
      'The member could not sign in here: they have no password or no usable email, as with Telegram and Google accounts.',
      '该会员无法在本站登录：没有密码或没有可用的邮箱（例如通过 Telegram 或 Google 注册）。',
    ],
    advice: [
      'Their balance and orders are kept. With a real email they can reset the password by mail. Otherwise, once you know who they are, give them an email and a password under Buyers.',
      '余额和订单均已保留。有真实邮箱的会员可通过邮件重置密码；否则请在核实身份后，在“买家”中为其设置邮箱和密码。',
    ],
  },
  wallet_disagrees: {
    case: 'import_review',
    why: ["The wallet's balance disagrees with its statement.", '钱包余额与流水不一致。'],
    advice: [
      'The balance stands, and an "Opening balance" entry makes up the difference. Adjust the wallet if the statement is right.',
      '以余额为准，差额记为一笔“期初余额”。如果流水才是对的，请调整钱包。',
    ],
  },
  overdrawn_wallet: {
    case: 'import_review',
    why: [
      'The wallet was below zero, which no wallet here can be. It opens at zero.',
      '钱包余额为负数，本站不允许，已按 0 开户。',
    ],
    advice: ['Collect the debt yourself, or forgive it.', '请自行追收，或予以免除。'],
  },
  open_payment: {
    case: 'import_review',
    why: [
      'A payment was still open. If its money comes, Waystation will not credit it.',
      '这笔支付尚未结束。如果款项之后到账，Waystation 不会自动入账。',
    ],
    advice: [
      'Look it up at the gateway. If it was paid, credit or repay the buyer.',
      '请到支付网关查询。如已付款，请为买家入账或退款。',
    ],
  },
  unplaced_refund: {
    case: 'import_review',
    why: [
      'Part of the order was refunded, and the old shop does not say for which line. The refund is put on these undelivered lines first, and one that it covers is canceled.',
      '该订单退过部分款，但旧店没有记录退的是哪一项。退款优先计入这些未发货的子订单，被全额抵消的已取消。',
    ],
    advice: [
      'Check what the buyer is still owed before you deliver or retry. Nothing new is bought for it until then.',
      '发货或重试前，请先核实还欠买家什么。在此之前不会为它发起新的采购。',
    ],
  },
  below_cost: {
    case: 'import_review',
    why: [
      'The resold SKU is priced below its cost for some buyers or quantities. Waystation refuses those orders, and lists it as sold out where one unit would lose money.',
      '该转售规格对部分买家或数量的售价低于成本。Waystation 会拒绝这些订单；单件即亏损时显示为缺货。',
    ],
    advice: ["Raise its price, its tier or the level's price for it.", '请提高售价、阶梯价或该等级的会员价。'],
  },
  abandoned_purchase: {
    case: 'import_review',
    why: [
      'The purchase was still open, though its order had ended. It is not sent again.',
      '订单已经结束，但这笔采购仍未结束。本站不会再次提交。',
    ],
    advice: ['Ask the supplier whether you were charged.', '请向供应商确认是否已扣款。'],
  },
  connection_secret: {
    case: 'import_review',
    why: [
      "The supplier's secret does not open with the shop's key, so the connection is off.",
      '该供应商的密钥无法解密，连接已停用。',
    ],
    advice: ['Enter the secret again under Site connections.', '请在“站点连接”中重新填写密钥。'],
  },

  waiting_line: {
    why: ['These lines are paid and wait to be delivered by hand.', '这些子订单已付款，等待人工发货。'],
    advice: ['Deliver or cancel them in the console.', '请在后台发货或取消。'],
  },
  waiting_purchase: {
    why: ['These resold lines are paid and not yet delivered.', '这些转售子订单已付款，尚未发货。'],
    advice: [
      'An open purchase goes on under its old number when the site starts. One that had failed waits in the inbox.',
      '站点启动后，未结束的采购会沿用原单号继续；已失败的采购在待办中等待处理。',
    ],
  },
  delivered_now: {
    why: [
      'These lines were paid and held their cards, but had not been delivered.',
      '这些子订单已付款并占用了卡密，但尚未发货。',
    ],
    advice: ['They are delivered now, and their buyers will be told.', '现已发货，并会通知买家。'],
  },
  unpaid_order: {
    why: ['These orders were waiting for payment.', '这些订单仍在等待付款。'],
    advice: [
      'Each keeps its stock until it expires. One whose cards were gone is canceled.',
      '它们会占用库存直到过期；卡密已不全的订单已取消。',
    ],
  },
  watched_payment: {
    why: ['These payments were still open.', '这些支付尚未结束。'],
    advice: [
      'The site asks the gateway about them for a day, and credits what comes.',
      '站点会在一天内继续向网关查询，到账后自动入账。',
    ],
  },
  wallet_debit_returned: {
    why: ['These unpaid orders had taken money from a wallet.', '这些未付清的订单已从钱包扣过款。'],
    advice: [
      'It is back in the wallet, which is that much higher than before.',
      '款项已退回钱包，因此余额比迁移前多出相应金额。',
    ],
  },
  unsent_callback: {
    why: [
      'These orders were delivered, but their callback never got through. None is sent now.',
      '这些订单已发货，但回调从未送达。本次不会发送。',
    ],
    advice: [
      "Peers can read them by id. To call one back, use its order's page.",
      '下游仍可按 ID 查询。如需回调，请在订单页面重发。',
    ],
  },
  empty_order: {
    why: ['These orders have no items or no amount, and were left out.', '这些订单没有商品或金额，未导入。'],
    advice: ['Keep the old database if you may need them.', '如可能用到，请保留旧数据库。'],
  },
  other_currency: {
    why: [
      "These orders are in another currency than the shop's. The books take them at face value.",
      '这些订单的币种与本站不同，账目按其数字直接记入。',
    ],
    advice: ['Convert the amount yourself before you refund one.', '退款前请自行换算金额。'],
  },

  stranded_cards: {
    why: [
      'These cards were reserved, but no open order can use them.',
      '这些卡密处于占用状态，但没有未结束的订单可以使用它们。',
    ],
    advice: IMPORT_IF_UNSOLD,
  },
  cards_of_deleted_goods: {
    why: ['These unsold cards belong to a deleted product or SKU.', '这些未售卡密属于已删除的商品或规格。'],
    advice: IMPORT_IF_UNSOLD,
  },
  damaged_cards: {
    why: [
      'These unsold cards are blank, too long, of several lines or garbled.',
      '这些未售卡密为空、过长、含有换行或乱码。',
    ],
    advice: IMPORT_IF_UNSOLD,
  },
  cards_with_uploads: {
    why: [
      'These unsold cards link to an /uploads/ address. They are on sale, but this site does not serve the old paths.',
      '这些未售卡密含有 /uploads/ 链接。它们仍在销售，但本站不提供旧路径下的文件。',
    ],
    advice: [
      "If the files are the old shop's, have the proxy keep serving the subfolders of its uploads, or void the cards.",
      '如果文件属于旧店，请让反向代理继续提供旧 uploads 的各个子目录，或作废这些卡密。',
    ],
  },
  unreadable_form: {
    why: ["These products' forms cannot be read, so they are off sale.", '这些商品的表单无法识别，已下架。'],
    advice: [
      'Make each form again with the same keys, and switch the product on.',
      '请用相同的字段名重建表单，然后上架。',
    ],
  },
  unpriced_sku: {
    why: ['These SKUs have no price, so they are off sale.', '这些规格没有价格，已下架。'],
    advice: ['Price them and switch them on.', '请填写价格后上架。'],
  },
  unsupplied_sku: {
    why: [
      'These resold SKUs have no supplier that is switched on and lists them, so they are off sale.',
      '这些转售规格没有已启用且在售的货源，暂不销售。',
    ],
    advice: ['Switch their supplier or source on, or add one.', '请启用其供应商或货源，或另行添加。'],
  },
  inactive_category: {
    why: [
      'These products were hidden by an inactive category. Categories have no switch here, so the products are off.',
      '这些商品所在的分类已停用。本站的分类没有开关，因此改为将商品下架。',
    ],
    advice: ['Switch on those that you want to sell.', '如需销售，请将其上架。'],
  },
  retired_product: {
    why: [
      'These goods were deleted, but old orders or cards name them. They are here, switched off.',
      '这些商品或规格已删除，但旧订单或卡密仍引用它们，因此以下架状态保留。',
    ],
    advice: NOTHING_TO_DO,
  },
  shared_tiers: {
    why: [
      "These products' tiers counted all their SKUs in a cart together. Here each SKU counts by itself.",
      '这些商品的阶梯价原先按各规格的合计数量计算，本站按每个规格分别计算。',
    ],
    advice: [
      'Peers pay the same. Lower the tiers if shop buyers often mix SKUs.',
      '下游的价格不变。如果买家常混合购买，可调低起订数量。',
    ],
  },
  stock_display: {
    why: [
      'These products hid or rounded their stock. Here the shop shows it.',
      '这些商品原先隐藏或模糊显示库存，本站会直接显示。',
    ],
    advice: NOTHING_TO_DO,
  },
  missing_picture: {
    why: ['These pictures are missing from the uploads folder.', '这些图片在 uploads 文件夹中不存在。'],
    advice: [
      "Copy the whole folder before you import, or upload them in the console. One in a resold product's text was usually the supplier's, and never showed.",
      '请在导入前复制完整的文件夹，或之后在后台上传。转售商品详情中的图片通常属于供应商，原先也无法显示。',
    ],
  },
  not_a_picture: {
    why: [
      'These uploads are not pictures that can be read, and Waystation keeps no other files.',
      '这些上传的文件不是可识别的图片，而 Waystation 不保存其他文件。',
    ],
    advice: ['Put them elsewhere, and change their links.', '请另行存放并修改链接。'],
  },
  picture_elsewhere: {
    why: [
      'These pictures are on other sites, from which our pages load nothing.',
      '这些图片位于其他网站，本站页面不会加载。',
    ],
    advice: ['Upload them in the console.', '请在后台重新上传。'],
  },

  channel_left: {
    why: ['These payment channels did not come over.', '这些支付渠道未能导入。'],
    advice: ['Add others under Channels before you open.', '开业前请在“支付渠道”中另行添加。'],
  },
  channel_changed: {
    why: ['These payment channels work differently here.', '这些支付渠道在本站的行为有所不同。'],
    advice: ['Check them under Channels, and make a small payment.', '请在“支付渠道”中核对，并试付一笔小额。'],
  },
  product_channels: {
    why: [
      'These products could be paid for only through channels that did not come over. Now any channel can pay.',
      '这些商品限定的支付渠道都未能导入，现在可用任意渠道支付。',
    ],
    advice: ['Limit them again if you need to.', '如有需要，请重新限定。'],
  },
  discount_left: {
    why: [
      'These coupons or promotions have no value, an unknown type or no product, and were left out.',
      '这些优惠券或活动没有面值、类型未知或没有适用商品，未导入。',
    ],
    advice: ['Make them again if you want them.', '如有需要，请重新创建。'],
  },
  raising_promotion: {
    why: [
      "These promotions' special price is above a SKU's list price. Here a promotion never raises a price.",
      '这些活动的特价高于某个规格的原价。本站的活动不会抬高价格。',
    ],
    advice: ['Raise the list price if you meant it.', '如确需涨价，请修改原价。'],
  },
  automatic_level: {
    why: [
      'These levels were given by default, or for spending or topping up. Here an operator gives levels.',
      '这些等级原先会默认授予，或按消费、充值自动升级。本站的等级由操作员设置。',
    ],
    advice: [
      'Members keep the level that they have. Promote others under Buyers.',
      '会员现有的等级不变。其他会员请在“买家”中调整。',
    ],
  },

  operator_left: {
    why: [
      "These administrators' passwords or authenticators cannot be read, so they were left out.",
      '这些管理员的密码或验证器无法识别，未导入。',
    ],
    advice: ['Make them again under Operators.', '请在“操作员”中重新创建。'],
  },
  operator_renamed: {
    why: [
      'This site had an operator of the same name, so these sign in under a new one.',
      '本站已有同名操作员，因此这些管理员改用新的用户名登录。',
    ],
    advice: ['Their passwords are the same.', '密码不变。'],
  },
  operator_role: {
    why: [
      "These administrators are read-only, since Dujiao-Next's roles have no twins here.",
      'Dujiao-Next 的角色在本站没有对应项，这些管理员暂为只读。',
    ],
    advice: ['An owner can raise them under Operators.', '站长可在“操作员”中调整其角色。'],
  },
  social_sign_in: {
    why: [
      'These members can no longer sign in with Telegram or Google.',
      '这些会员不能再通过 Telegram 或 Google 登录。',
    ],
    advice: ['Their email and password work.', '他们仍可使用邮箱和密码登录。'],
  },
  member_authenticator: {
    why: [
      'These members used an authenticator. Here members sign in with a password alone.',
      '这些会员启用了两步验证。本站的会员仅凭密码登录。',
    ],
    advice: ['Tell them.', '请告知他们。'],
  },
  member_note: {
    why: ['Notes on members have no place here.', '本站没有会员备注。'],
    advice: ['Keep this list.', '请保存这份列表。'],
  },
  unchecked_key: {
    why: [
      "The shop has no encrypted secret on which to check app.secret_key. Under a wrong key, guests' order passwords open nothing.",
      '旧店没有可用来校验 app.secret_key 的加密内容。如果密钥不对，游客将无法用查单密码找到订单。',
    ],
    advice: ["Look up a guest's order before you open.", '开业前请试查一笔游客订单。'],
  },
  setting_left: {
    why: ['These settings and contents did not come over.', '这些设置或内容未能导入。'],
    advice: [
      'Enter what you need in the console. Articles can become shop pages.',
      '请在后台补填需要的部分。文章可改为店铺页面。',
    ],
  },
  older_schema: {
    why: [
      'The database has an older schema. These tables and columns are missing, and were taken as empty or unset.',
      '数据库的表结构较旧，缺少以下数据表或字段，已按空值或默认值处理。',
    ],
    advice: [
      'If the shop did use them, this is not its whole database.',
      '如果旧店确实用过这些功能，说明这不是完整的数据库。',
    ],
  },
} satisfies Record<string, NoteWords>;

export type NoteKind = keyof typeof NOTE_WORDS;
