export { checkFormData, type FormValue, type FormValues } from './data.js';
export { type FormField, type FormSchema, formSchema, readSupplierForm, type SupplierForm } from './schema.js';
