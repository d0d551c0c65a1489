PRAGMA foreign_keys=OFF;
BEGIN TRANSACTION;
CREATE TABLE versions (name TEXT PRIMARY KEY, version INTEGER NOT NULL);
INSERT INTO versions VALUES('directory',1);
INSERT INTO versions VALUES('journal',1);
INSERT INTO versions VALUES('timers',1);
INSERT INTO versions VALUES('presence',1);
INSERT INTO versions VALUES('messages',1);
INSERT INTO versions VALUES('queue',1);
INSERT INTO versions VALUES('recording',1);
CREATE TABLE contacts (
       id INTEGER PRIMARY KEY, source TEXT NOT NULL, uid TEXT NOT NULL, person TEXT NOT NULL,
       favourite INTEGER NOT NULL, fields TEXT, revision INTEGER NOT NULL);
INSERT INTO contacts VALUES(1,'','','dentist zo',0,'{"name":"Zoë Dentist","numbers":[{"label":"work","number":"+49897654321"}]}',1);
CREATE TABLE contact_handles (handle TEXT, contact INTEGER, PRIMARY KEY (handle, contact)) WITHOUT ROWID;
INSERT INTO contact_handles VALUES('+49897654321',1);
CREATE TABLE chosen_callers (number TEXT PRIMARY KEY, person TEXT NOT NULL);
INSERT INTO chosen_callers VALUES('+4930123456','keller kim');
CREATE TABLE contact_sources (
       name TEXT PRIMARY KEY, version TEXT NOT NULL, contacts INTEGER NOT NULL, synced_at INTEGER, problem TEXT NOT NULL);
CREATE TABLE directory_marks (name TEXT PRIMARY KEY, value TEXT NOT NULL);
INSERT INTO directory_marks VALUES('site DE 89 0 ','respelled');
CREATE TABLE calls (
       id TEXT PRIMARY KEY, desk TEXT NOT NULL, operator TEXT NOT NULL, direction TEXT NOT NULL,
       number TEXT NOT NULL, name TEXT NOT NULL, dialled TEXT NOT NULL,
       started_at INTEGER NOT NULL, answered_at INTEGER, ended_at INTEGER,
       wait_seconds INTEGER NOT NULL, talk_seconds INTEGER NOT NULL, outcome TEXT NOT NULL,
       reached_number TEXT, reached_name TEXT, steps TEXT NOT NULL,
       note TEXT NOT NULL, project TEXT NOT NULL, recording TEXT NOT NULL, words TEXT NOT NULL);
CREATE TABLE call_backs (
       key TEXT PRIMARY KEY, desk TEXT NOT NULL, number TEXT NOT NULL, name TEXT NOT NULL,
       at INTEGER NOT NULL, reason TEXT NOT NULL, done INTEGER NOT NULL DEFAULT 0);
CREATE TABLE claims (number TEXT PRIMARY KEY, desk TEXT NOT NULL, operator TEXT NOT NULL, until INTEGER NOT NULL);
CREATE TABLE planned_calls (
       id TEXT PRIMARY KEY, number TEXT NOT NULL, name TEXT NOT NULL, at INTEGER NOT NULL, note TEXT NOT NULL);
INSERT INTO planned_calls VALUES('387340b2-0b30-44b5-8578-1b5d3efc7981','+4930123456','Kim Keller',4071283200000,'the offer');
CREATE TABLE timers (id INTEGER PRIMARY KEY, data TEXT NOT NULL);
INSERT INTO timers VALUES(0,'{"since":null,"splits":[{"number":1,"startedAt":1797716247120,"seconds":1,"project":""}]}');
INSERT INTO timers VALUES(1,'{"id":1,"note":"post","extension":"","name":"","again":null,"calling":false,"due":null,"kind":"alarm","at":4071283200000,"seconds":32400,"repeat":"weekly"}');
INSERT INTO timers VALUES(2,'{"id":2,"note":"","extension":"203","name":"Chloé Müller","again":null,"calling":false,"due":null,"kind":"wake","at":4071279600000,"seconds":28800,"repeat":"once"}');
CREATE TABLE presence_own (name TEXT PRIMARY KEY, json TEXT NOT NULL);
INSERT INTO presence_own VALUES('status','{"status":"lunch","note":"Canteen","until":null}');
INSERT INTO presence_own VALUES('forwarding','{"always":"","busy":"","noAnswer":"201","mobile":"","byStatus":{"lunch":"203"},"seconds":10,"except":["+4930123456"],"recent":["201","203"]}');
CREATE TABLE chat (
       id INTEGER PRIMARY KEY AUTOINCREMENT, thread TEXT NOT NULL, sender TEXT, name TEXT NOT NULL,
       text TEXT NOT NULL, folded TEXT NOT NULL, at INTEGER NOT NULL, unread INTEGER NOT NULL,
       numbers TEXT NOT NULL);
INSERT INTO chat VALUES(1,'201',NULL,'Ada Brandt','Caller waiting','caller waiting ada brandt ada brandt',1797716248259,0,'["201"]');
INSERT INTO chat VALUES(2,'201','201','Ada Brandt','Später bitte: 030 9876 5432','spater bitte: 030 9876 5432 ada brandt ada brandt +493098765432',1797716248381,1,'["201","+493098765432"]');
CREATE TABLE outbox (
       id INTEGER PRIMARY KEY AUTOINCREMENT, kind TEXT NOT NULL, channel TEXT NOT NULL, address TEXT NOT NULL,
       name TEXT NOT NULL, subject TEXT NOT NULL, text TEXT NOT NULL, at INTEGER NOT NULL,
       state TEXT NOT NULL, problem TEXT NOT NULL, numbers TEXT NOT NULL,
       line INTEGER REFERENCES chat ON DELETE CASCADE);
INSERT INTO outbox VALUES(1,'chat','sip','201','Ada Brandt','','Caller waiting',1797716248259,'sent','','["201"]',1);
INSERT INTO outbox VALUES(2,'taken','mail','ben@office.test','ben@office.test','URGENT: call from Sam Ito',replace('Call from Sam Ito\nNumber: +442079460018\nTime: 19 Dec 2026, 22:37\nURGENT: please call back.\nTaken by Reception','\n',char(10)),1797716248410,'sent','','["ben@office.test","+442079460018"]',NULL);
INSERT INTO outbox VALUES(3,'taken','mail','nobody@office.test','nobody@office.test','Call from Jo Keller',replace('Call from Jo Keller\nTime: 19 Dec 2026, 22:37\nAbout Friday\nTaken by Reception','\n',char(10)),1797716248638,'failed','the mail server says "550 No such user"','["nobody@office.test"]',NULL);
CREATE TABLE queue_calls (
       call TEXT NOT NULL, queue TEXT NOT NULL, entered INTEGER NOT NULL,
       outcome TEXT NOT NULL, wait INTEGER NOT NULL, agent TEXT NOT NULL, talk INTEGER,
       seen INTEGER NOT NULL, logged INTEGER);
INSERT INTO queue_calls VALUES('1797716249.29','support',1797716249565,'answered',0,'Chloé Müller',2,1,NULL);
INSERT INTO queue_calls VALUES('1797716251.31','sales',1797716251119,'abandoned',5,'',NULL,1,NULL);
CREATE TABLE queue_misses (
       call TEXT NOT NULL, queue TEXT NOT NULL, agent TEXT NOT NULL, at INTEGER NOT NULL, logged INTEGER);
INSERT INTO queue_misses VALUES('1797716251.31','sales','Ada Brandt',1797716252129,NULL);
INSERT INTO queue_misses VALUES('1797716251.31','sales','Ada Brandt',1797716254148,NULL);
INSERT INTO queue_misses VALUES('1797716251.31','sales','Ada Brandt',1797716256335,NULL);
CREATE TABLE queue_spans (
       agent TEXT NOT NULL, member TEXT NOT NULL, kind TEXT NOT NULL, reason TEXT NOT NULL,
       began INTEGER NOT NULL, ended INTEGER);
INSERT INTO queue_spans VALUES('Chloé Müller','PJSIP/203','login','',1797716249007,1797716258385);
INSERT INTO queue_spans VALUES('Ada Brandt','PJSIP/201','login','',1797716249024,1797716258390);
INSERT INTO queue_spans VALUES('Chloé Müller','PJSIP/203','pause','Lunch',1797716257178,1797716258385);
CREATE TABLE queue_coverage (began INTEGER NOT NULL, ended INTEGER NOT NULL, live INTEGER NOT NULL);
INSERT INTO queue_coverage VALUES(1797716240878,1797716260132,1);
CREATE TABLE queue_targets (queue TEXT PRIMARY KEY, seconds INTEGER NOT NULL);
INSERT INTO queue_targets VALUES('support',20);
INSERT INTO queue_targets VALUES('sales',2);
CREATE TABLE queue_members (member TEXT PRIMARY KEY, agent TEXT NOT NULL);
INSERT INTO queue_members VALUES('PJSIP/203','Chloé Müller');
INSERT INTO queue_members VALUES('PJSIP/201','Ada Brandt');
CREATE TABLE queue_audit (
       id INTEGER PRIMARY KEY, at INTEGER NOT NULL, who TEXT NOT NULL, action TEXT NOT NULL,
       subject TEXT NOT NULL, number TEXT NOT NULL, detail TEXT NOT NULL, failure TEXT NOT NULL);
INSERT INTO queue_audit VALUES(1,1797716248995,'root','add','Chloé Müller','','support','');
INSERT INTO queue_audit VALUES(2,1797716249020,'root','add','Ada Brandt','','sales','');
INSERT INTO queue_audit VALUES(3,1797716257174,'root','pause','Chloé Müller','','support: Lunch','');
INSERT INTO queue_audit VALUES(4,1797716258383,'root','remove','Chloé Müller','','support','');
INSERT INTO queue_audit VALUES(5,1797716258389,'root','remove','Ada Brandt','','sales','');
CREATE TABLE recordings (
       entry TEXT PRIMARY KEY, path TEXT NOT NULL, started_at INTEGER NOT NULL,
       number TEXT NOT NULL, name TEXT NOT NULL);
INSERT INTO recordings VALUES('77532a1b-c3ec-41ab-9c57-8d14d3482659','@HOME@/recordings/2026-12-19T21-37-22Z_77532a1b-c3ec-41ab-9c57-8d14d3482659.wav',1797716242037,'+4930123456','Kim Keller');
CREATE TABLE recording_voices (
       entry TEXT NOT NULL REFERENCES recordings ON DELETE CASCADE, number TEXT NOT NULL,
       PRIMARY KEY (entry, number)) WITHOUT ROWID;
INSERT INTO recording_voices VALUES('77532a1b-c3ec-41ab-9c57-8d14d3482659','+4930123456');
DELETE FROM sqlite_sequence;
INSERT INTO sqlite_sequence VALUES('chat',2);
INSERT INTO sqlite_sequence VALUES('outbox',3);
CREATE INDEX contacts_by_person ON contacts (person);
CREATE INDEX contacts_by_revision ON contacts (revision);
CREATE INDEX contacts_favourite ON contacts (person) WHERE favourite;
CREATE INDEX contact_handles_by_contact ON contact_handles (contact);
CREATE INDEX calls_by_time ON calls (started_at, id);
CREATE INDEX calls_by_number ON calls (number, started_at);
CREATE INDEX calls_under_way ON calls (desk) WHERE outcome = 'under-way';
CREATE INDEX call_backs_by_number ON call_backs (number, at);
CREATE INDEX call_backs_open ON call_backs (number) WHERE NOT done;
CREATE INDEX chat_thread ON chat (thread, id);
CREATE INDEX chat_unread ON chat (thread) WHERE unread;
CREATE INDEX outbox_line ON outbox (line);
CREATE INDEX outbox_unsent ON outbox (id) WHERE state <> 'sent';
CREATE INDEX queue_calls_by_call ON queue_calls (call);
CREATE INDEX queue_calls_by_time ON queue_calls (entered);
CREATE INDEX queue_misses_by_call ON queue_misses (call);
CREATE INDEX queue_misses_by_time ON queue_misses (at);
CREATE INDEX queue_spans_by_agent ON queue_spans (agent, kind, began);
CREATE INDEX queue_spans_by_end ON queue_spans (ended, member);
COMMIT;
