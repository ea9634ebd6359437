import { both, type Wording } from '../../platform/common/wording.js';
import { wordFailure } from '../../platform/protocol/failure-words.js';
import type { UnreadableProduct } from './reader.js';

// What several steps of a sync or an import can find wrong with a product.

export const noPrice = (skuId: number) =>
  both(`SKU ${skuId} has no usable price`, `供应商的规格 ${skuId} 没有可用的价格`);

export const unreadableForm = (reason: string) => both(`its form cannot be read (${reason})`, '其表单无法识别');

export const notFetched = (reason: string) =>
  both(`it cannot be fetched (${reason})`, `无法读取该商品：${wordFailure(reason).zh}`);

export const problemWith = ({ problem, problem_zh }: UnreadableProduct) => both(problem, problem_zh);

export const problemColumns = (problem: Wording | null) => ({
  problem: problem?.en ?? null,
  problem_zh: problem?.zh ?? null,
});
