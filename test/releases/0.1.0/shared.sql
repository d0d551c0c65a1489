PRAGMA foreign_keys=OFF;
BEGIN TRANSACTION;
CREATE TABLE versions (name TEXT PRIMARY KEY, version INTEGER NOT NULL);
INSERT INTO versions VALUES('directory',1);
INSERT INTO versions VALUES('journal',1);
INSERT INTO versions VALUES('costs',1);
INSERT INTO versions VALUES('presence-shared',1);
CREATE TABLE contacts (
       id INTEGER PRIMARY KEY, source TEXT NOT NULL, uid TEXT NOT NULL, person TEXT NOT NULL,
       favourite INTEGER NOT NULL, fields TEXT, revision INTEGER NOT NULL);
INSERT INTO contacts VALUES(1,'','','jo keller',1,'{"name":"Jo Keller","company":"Acme GmbH","department":"Buying","numbers":[{"label":"work","number":"+4930123456"},{"label":"mobile","number":"+491711234567"}],"emails":["jo@acme.test"],"notes":"Prefers mornings; says \"Servus\"","tags":["customer"],"favourite":true,"standIns":["201"]}',1);
INSERT INTO contacts VALUES(2,'','','keller kim',0,'{"name":"Kim Keller","company":"Acme GmbH","numbers":[{"label":"work","number":"+4930123456"}]}',1);
INSERT INTO contacts VALUES(3,'Staff','ada brandt 1','ada brandt',0,'{"name":"Ada Brandt","department":"Sales","numbers":[{"label":"extension","number":"201"}]}',2);
INSERT INTO contacts VALUES(4,'Staff','ben okafor 1','ben okafor',0,'{"name":"Ben Okafor","department":"Sales","numbers":[{"label":"extension","number":"202"}]}',2);
INSERT INTO contacts VALUES(5,'','','',0,NULL,4);
CREATE TABLE contact_handles (handle TEXT, contact INTEGER, PRIMARY KEY (handle, contact)) WITHOUT ROWID;
INSERT INTO contact_handles VALUES('+491711234567',1);
INSERT INTO contact_handles VALUES('+4930123456',1);
INSERT INTO contact_handles VALUES('mailto:jo@acme.test',1);
INSERT INTO contact_handles VALUES('+4930123456',2);
INSERT INTO contact_handles VALUES('201',3);
INSERT INTO contact_handles VALUES('202',4);
CREATE TABLE chosen_callers (number TEXT PRIMARY KEY, person TEXT NOT NULL);
CREATE TABLE contact_sources (
       name TEXT PRIMARY KEY, version TEXT NOT NULL, contacts INTEGER NOT NULL, synced_at INTEGER, problem TEXT NOT NULL);
INSERT INTO contact_sources VALUES('Staff','7bdd4a4868-1797716232990.7356-1797716232990.7356',2,1797716240964,'');
CREATE TABLE directory_marks (name TEXT PRIMARY KEY, value TEXT NOT NULL);
INSERT INTO directory_marks VALUES('site DE 89 0 ','respelled');
CREATE TABLE calls (
       id TEXT PRIMARY KEY, desk TEXT NOT NULL, operator TEXT NOT NULL, direction TEXT NOT NULL,
       number TEXT NOT NULL, name TEXT NOT NULL, dialled TEXT NOT NULL,
       started_at INTEGER NOT NULL, answered_at INTEGER, ended_at INTEGER,
       wait_seconds INTEGER NOT NULL, talk_seconds INTEGER NOT NULL, outcome TEXT NOT NULL,
       reached_number TEXT, reached_name TEXT, steps TEXT NOT NULL,
       note TEXT NOT NULL, project TEXT NOT NULL, recording TEXT NOT NULL, words TEXT NOT NULL);
INSERT INTO calls VALUES('77532a1b-c3ec-41ab-9c57-8d14d3482659','ed8f6c715928','100','in','+4930123456','Kim Keller','100',1797716241395,1797716241517,1797716243669,0,2,'transferred','201','Ada Brandt','[{"at":1797716241517,"what":"answered","party":null,"detail":""},{"at":1797716243268,"what":"transfer","party":{"number":"202","name":"Ben Okafor"},"detail":""},{"at":1797716243315,"what":"recall","party":{"number":"202","name":"Ben Okafor"},"detail":"busy"},{"at":1797716243359,"what":"transfer","party":{"number":"201","name":"Ada Brandt"},"detail":""},{"at":1797716243669,"what":"through","party":{"number":"201","name":"Ada Brandt"},"detail":""}]','invoice 17','','2026-12-19T21-37-22Z_77532a1b-c3ec-41ab-9c57-8d14d3482659.wav','kim keller +4930123456 100 invoice 17  ada brandt 201 ben okafor 202');
INSERT INTO calls VALUES('4ff692e7-e797-4196-8681-c0dde9c4ab5f','ed8f6c715928','100','in','+442079460018','Sam Ito','100',1797716243772,NULL,1797716243859,0,0,'missed',NULL,NULL,'[]','','','','sam ito +442079460018 100  ');
INSERT INTO calls VALUES('853d8a26-a787-4b00-8719-fb61a30601d9','ed8f6c715928','100','in','+442079460018','Sam Ito','100',1797716244216,NULL,1797716244277,0,0,'missed',NULL,NULL,'[]','','','','sam ito +442079460018 100  ');
INSERT INTO calls VALUES('89560a13-c025-4d83-a48f-e2e7e8683ff6','ed8f6c715928','100','out','+491711234567','Jo Keller','001711234567',1797716244669,1797716244717,1797716246923,0,2,'answered',NULL,NULL,'[{"at":1797716244717,"what":"answered","party":null,"detail":""}]','','Audit','','jo keller +491711234567 001711234567 100  audit ');
CREATE TABLE call_backs (
       key TEXT PRIMARY KEY, desk TEXT NOT NULL, number TEXT NOT NULL, name TEXT NOT NULL,
       at INTEGER NOT NULL, reason TEXT NOT NULL, done INTEGER NOT NULL DEFAULT 0);
INSERT INTO call_backs VALUES('4ff692e7-e797-4196-8681-c0dde9c4ab5f','ed8f6c715928','+442079460018','Sam Ito',1797716243860,'missed',0);
INSERT INTO call_backs VALUES('853d8a26-a787-4b00-8719-fb61a30601d9','ed8f6c715928','+442079460018','Sam Ito',1797716244278,'missed',0);
INSERT INTO call_backs VALUES('queue 1797716251.31','ed8f6c715928','+4930888888','Max Roth',1797716256119,'gave up in sales after 5 s',0);
CREATE TABLE claims (number TEXT PRIMARY KEY, desk TEXT NOT NULL, operator TEXT NOT NULL, until INTEGER NOT NULL);
INSERT INTO claims VALUES('+442079460018','ed8f6c715928','Reception',1797718047017);
CREATE TABLE planned_calls (
       id TEXT PRIMARY KEY, number TEXT NOT NULL, name TEXT NOT NULL, at INTEGER NOT NULL, note TEXT NOT NULL);
CREATE TABLE costs (
       id INTEGER PRIMARY KEY, source TEXT NOT NULL, key TEXT, entry TEXT, channel TEXT, wall INTEGER,
       started INTEGER NOT NULL, at INTEGER NOT NULL, day TEXT NOT NULL, seconds INTEGER NOT NULL,
       answered INTEGER NOT NULL, open INTEGER NOT NULL, private INTEGER NOT NULL, fixed INTEGER NOT NULL,
       assigned INTEGER NOT NULL,
       number TEXT NOT NULL, name TEXT NOT NULL, note TEXT NOT NULL, extension TEXT NOT NULL,
       operator TEXT NOT NULL, project TEXT NOT NULL, carrier TEXT NOT NULL, zone TEXT NOT NULL,
       band TEXT NOT NULL, amount INTEGER, currency TEXT NOT NULL, vat TEXT NOT NULL, share TEXT
     );
INSERT INTO costs VALUES(1,'desk','fb6ba698-9203-4943-aad7-6fe601412624','89560a13-c025-4d83-a48f-e2e7e8683ff6',NULL,NULL,1797716244668,1797716244715,'2026-12-19',3,1,0,0,0,0,'+491711234567','Jo Keller','','100','100','Audit','','Mobile','evening',320000,'EUR','19','["",20788,"0e-0","115668e-2","32e-2"]');
INSERT INTO costs VALUES(2,'manual',NULL,NULL,NULL,NULL,1797716246975,1797716246975,'2026-12-19',420,1,0,0,0,1,'+4930123456','','from the lobby','201','100','','','National','evening',240000,'EUR','19','["",20788,"420000e-0","8568e-1","24e-2"]');
CREATE TABLE cost_periods (
       account TEXT NOT NULL, first TEXT NOT NULL, used TEXT NOT NULL, exact TEXT NOT NULL,
       charged TEXT NOT NULL, fee INTEGER NOT NULL, currency TEXT NOT NULL, PRIMARY KEY (account, first)
     );
INSERT INTO cost_periods VALUES('','2026-12-01','420000','2013.48','0.56',11840000,'EUR');
CREATE TABLE cost_trail (
       id INTEGER, at INTEGER NOT NULL, who TEXT NOT NULL, what TEXT NOT NULL,
       changes TEXT NOT NULL, reason TEXT NOT NULL
     );
INSERT INTO cost_trail VALUES(2,1797716246979,'Reception','added','{"seconds":["","400"],"amount":["","0.24"],"extension":["","201"]}','');
INSERT INTO cost_trail VALUES(2,1797716247009,'Reception','corrected','{"seconds":["400","420"]}','misread');
CREATE TABLE cost_counters (
       name TEXT PRIMARY KEY COLLATE NOCASE, extension TEXT NOT NULL, since INTEGER NOT NULL
     );
INSERT INTO cost_counters VALUES('Front desk','',1797716244636);
CREATE TABLE presence_colleagues (
       number TEXT PRIMARY KEY, status TEXT NOT NULL, note TEXT NOT NULL, until INTEGER,
       set_by TEXT NOT NULL, set_at INTEGER NOT NULL);
INSERT INTO presence_colleagues VALUES('202','out','Trade fair',4071250800000,'100',1797716258396);
CREATE INDEX contacts_by_person ON contacts (person);
CREATE INDEX contacts_by_revision ON contacts (revision);
CREATE INDEX contacts_favourite ON contacts (person) WHERE favourite;
CREATE INDEX contact_handles_by_contact ON contact_handles (contact);
CREATE INDEX calls_by_time ON calls (started_at, id);
CREATE INDEX calls_by_number ON calls (number, started_at);
CREATE INDEX calls_under_way ON calls (desk) WHERE outcome = 'under-way';
CREATE INDEX call_backs_by_number ON call_backs (number, at);
CREATE INDEX call_backs_open ON call_backs (number) WHERE NOT done;
CREATE INDEX costs_at ON costs (at);
CREATE UNIQUE INDEX costs_key ON costs (key) WHERE key IS NOT NULL;
CREATE INDEX costs_entry ON costs (entry) WHERE entry IS NOT NULL;
CREATE INDEX costs_channel ON costs (channel, started) WHERE channel IS NOT NULL;
CREATE INDEX costs_unmatched ON costs (at) WHERE source = 'desk' AND channel IS NULL;
CREATE INDEX cost_trail_id ON cost_trail (id);
COMMIT;
