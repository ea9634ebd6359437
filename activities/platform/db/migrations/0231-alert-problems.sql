alter table alert_destinations add last_error_zh text;
alter table alerts add last_error_zh text;
