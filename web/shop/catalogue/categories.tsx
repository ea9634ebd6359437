import { ownImage, scaled } from '../../shared/images.js';
import { localized, t } from '../../shared/language.js';
import type { Reply } from '../api.js';

export type Category = Reply<'GET /categories'>['items'][number];

export function CategoryName({ category: { icon, name } }: { category: Category }) {
  const image = ownImage(icon);
  return (
    <>
      {image && <img className="category-icon" src={scaled(image, 160)} alt="" />}
      {icon && !icon.includes('/') && <span aria-hidden>{icon}</span>}
      {localized(name)}
    </>
  );
}

export function CategoryChips(props: { all: Category[]; chosen?: Category; onChoose(id?: number): void }) {
  const { all, chosen, onChoose } = props;
  const topId = chosen?.parent_id ?? chosen?.id;
  const children = all.filter(({ parent_id }) => parent_id === topId);

  const chip = (category: Category | undefined, isOn: boolean) => (
    <button
      key={category?.id}
      type="button"
      className="chip"
      aria-pressed={isOn}
      onClick={() => onChoose(category?.id)}
    >
      {category ? <CategoryName category={category} /> : t('All', '全部')}
    </button>
  );

  if (all.length === 0) return null;
  return (
    <div className="category-chips">
      <div className="side-scroll">
        {chip(undefined, !chosen)}
        {all.filter(({ parent_id }) => !parent_id).map((top) => chip(top, top.id === topId))}
      </div>
      {children.length > 0 && (
        <div className="side-scroll">{children.map((child) => chip(child, child === chosen))}</div>
      )}
    </div>
  );
}
