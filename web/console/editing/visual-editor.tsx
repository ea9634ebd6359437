import '@mantine/tiptap/styles.css';
import { FileButton, Loader } from '@mantine/core';
import { Link, RichTextEditor } from '@mantine/tiptap';
import { IconPhoto } from '@tabler/icons-react';
import { Image } from '@tiptap/extension-image';
import { TableKit } from '@tiptap/extension-table';
import { useEditor } from '@tiptap/react';
import { StarterKit } from '@tiptap/starter-kit';
import { useEffect, useRef } from 'react';
import { quieted } from '../../shared/html.js';
import { t } from '../../shared/language.js';
import { ACCEPTED_IMAGES, useUploads } from '../kit/uploads.js';

const EXTENSIONS = [
  // A trailing paragraph would count as an edit of a text that was only opened.
  StarterKit.configure({ link: false, trailingNode: false }),
  Link,
  Image.configure({ allowBase64: true }),
  TableKit,
];

const labels = () => ({
  boldControlLabel: t('Bold', '加粗'),
  italicControlLabel: t('Italic', '斜体'),
  underlineControlLabel: t('Underline', '下划线'),
  clearFormattingControlLabel: t('Clear formatting', '清除格式'),
  h2ControlLabel: t('Heading', '标题'),
  blockquoteControlLabel: t('Quotation', '引用'),
  bulletListControlLabel: t('Bulleted list', '无序列表'),
  orderedListControlLabel: t('Numbered list', '有序列表'),
  linkControlLabel: t('Link', '链接'),
  unlinkControlLabel: t('Remove the link', '取消链接'),
  undoControlLabel: t('Undo', '撤销'),
  linkEditorInputLabel: t("The link's address", '链接地址'),
  linkEditorExternalLink: t('Opens in a new tab', '在新标签页打开'),
  linkEditorInternalLink: t('Opens in a new tab', '在新标签页打开'),
  linkEditorSave: t('Done', '确定'),
});

function contentOf(html: string): string {
  if (!/<[a-z]/i.test(html)) return html.replaceAll('\n', '<br>');
  return quieted(html).replace(/<no-style[^<]*<\/no-style>/gi, '');
}

export default function VisualEditor(props: { label: string; html: string; onChange(html: string): void }) {
  const { label, html, onChange } = props;
  const shown = useRef(html);
  const forgetFiles = useRef<() => void>(null);

  const uploads = useUploads((paths) => {
    const pictures = paths.map((src) => ({ type: 'image', attrs: { src } }));
    editor
      .chain()
      .focus()
      .insertContent([...pictures, { type: 'paragraph' }])
      .run();
  });

  function uploadFrom(transfer: DataTransfer | null): boolean {
    // A word processor offers a picture of the text beside the text itself.
    const files = transfer?.getData('text/plain') ? [] : [...(transfer?.files ?? [])];
    if (files.length > 0) uploads.start(files);
    return files.length > 0;
  }

  const editor = useEditor({
    extensions: EXTENSIONS,
    content: contentOf(html),
    injectCSS: false,
    shouldRerenderOnTransaction: true,
    editorProps: {
      attributes: { role: 'textbox', 'aria-label': label, 'aria-multiline': 'true' },
      handlePaste: (_view, event) => uploadFrom(event.clipboardData),
      handleDrop: (_view, event) => uploadFrom(event.dataTransfer),
    },
    onUpdate({ editor }) {
      shown.current = editor.isEmpty ? '' : editor.getHTML();
      onChange(shown.current);
    },
  });

  // Saving rewrites the links of the pictures that it copies.
  useEffect(() => {
    if (html !== shown.current) editor.commands.setContent(contentOf(html), { emitUpdate: false });
    shown.current = html;
  }, [editor, html]);

  function insertPictures(files: File[]) {
    uploads.start(files);
    forgetFiles.current?.();
  }

  const insertLabel = t('Insert pictures', '插入图片');
  return (
    <RichTextEditor editor={editor} labels={labels()} variant="subtle" withTypographyStyles={false}>
      <RichTextEditor.Toolbar>
        <RichTextEditor.ControlsGroup>
          <RichTextEditor.H2 />
          <RichTextEditor.Bold />
          <RichTextEditor.Italic />
          <RichTextEditor.Underline />
          <RichTextEditor.ClearFormatting />
        </RichTextEditor.ControlsGroup>
        <RichTextEditor.ControlsGroup>
          <RichTextEditor.BulletList />
          <RichTextEditor.OrderedList />
          <RichTextEditor.Blockquote />
        </RichTextEditor.ControlsGroup>
        <RichTextEditor.ControlsGroup>
          <RichTextEditor.Link />
          <RichTextEditor.Unlink />
          <FileButton multiple accept={ACCEPTED_IMAGES} resetRef={forgetFiles} onChange={insertPictures}>
            {(button) => (
              <RichTextEditor.Control {...button} aria-label={insertLabel} title={insertLabel}>
                {uploads.busy ? <Loader size={14} /> : <IconPhoto size={16} stroke={1.5} />}
              </RichTextEditor.Control>
            )}
          </FileButton>
          <RichTextEditor.Undo />
        </RichTextEditor.ControlsGroup>
      </RichTextEditor.Toolbar>
      <RichTextEditor.Content />
    </RichTextEditor>
  );
}
