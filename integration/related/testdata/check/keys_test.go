package check

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/waaseyaa/accessgen/integration/related/made/app"
	"github.com/waaseyaa/accessgen/integration/related/made/authz"
	"github.com/waaseyaa/accessgen/runtime/access"
	"github.com/waaseyaa/accessgen/runtime/query"
)

const zones = 3

// deskCode gives codes that the usual collations of MySQL and MariaDB take for one.
func (w *world) deskCode() string { return oneOf(w.Rand, "a", "a", "b", "b", "A", "") }

// addKeyed stores the rows of the relations whose keys are composite or polymorphic, and gives them to the docs.
func (w *world) addKeyed(cols string) {
	for table, columns := range map[string]string{
		"desks":  cols + ", zone BIGINT, code VARCHAR(20), PRIMARY KEY (zone, code)",
		"visits": cols + ", zone BIGINT, desk_code VARCHAR(20)",
		"notes":  cols + ", owner_type VARCHAR(20), owner_id BIGINT, slot BIGINT",
		"guilds": cols + ", deleted_at TIMESTAMP NULL, no BIGINT, realm VARCHAR(20), PRIMARY KEY (no, realm)",

		"member_guilds": "member_doc_id BIGINT, member_seat BIGINT, guild_no BIGINT, guild_realm VARCHAR(20)",
	} {
		w.db.Run(w.t, "CREATE TABLE "+table+" ("+columns+")")
	}
	w.addDesks()
	w.addNotes()
	w.addGuilds()
	if !w.ambiguous {
		w.db.Index(w.t, "visits", "desk_code")
		w.db.Index(w.t, "notes", "owner_id")
		w.db.Index(w.t, "member_guilds", "member_doc_id", "guild_no")
	}
}

func (w *world) addDesks() {
	type key struct {
		zone int64
		code string
	}
	desks, visits := map[key]*app.Desk{}, map[key][]app.Visit{}
	for zone := range int64(zones) {
		for _, code := range []string{"", "a", "b", "c", "d"} {
			if desk := (&app.Desk{Zone: zone, Code: code, Cols: w.cols()}); w.IntN(8) > 0 {
				w.insert("desks", stored(desk.Cols, zone, code)...)
				desks[key{zone, code}] = desk
			}
		}
	}
	// A key that is zero in every column names no parent.
	delete(desks, key{})
	for range 20 {
		v := app.Visit{Zone: w.Int64N(zones), DeskCode: w.deskCode(), Cols: w.cols()}
		visits[key{v.Zone, v.DeskCode}] = append(visits[key{v.Zone, v.DeskCode}], v)
		w.insert("visits", stored(v.Cols, v.Zone, v.DeskCode)...)
	}
	for _, d := range w.docs {
		if d.Visits = []app.Visit{}; d.DeskCode != nil {
			at := key{d.Zone, *d.DeskCode}
			d.Desk, d.Visits = desks[at], append(d.Visits, visits[at]...)
		}
	}
}

func (w *world) addNotes() {
	for _, d := range w.docs {
		add := func(ownerType string, slots int64) []app.Note {
			notes := []app.Note{}
			for slot := range slots {
				notes = append(notes, app.Note{OwnerType: ownerType, OwnerID: d.ID, Slot: slot + 1, Cols: w.cols()})
				w.insert("notes", stored(notes[slot].Cols, ownerType, d.ID, slot+1)...)
			}
			return notes
		}
		d.Notes = add("doc", w.Int64N(4))
		add("folder", w.Int64N(2))
		for _, cover := range add("cover", w.Int64N(2)) {
			d.Cover = &cover
		}
	}
}

func (w *world) addGuilds() {
	guilds := map[string]app.Guild{}
	for no := range int64(6) {
		for _, realm := range []string{"a", "b"} {
			if cols, live := w.addGormRow("guilds", no, realm); live {
				guilds[fmt.Sprint(no, realm)] = app.Guild{No: no, Realm: realm, GormCols: cols}
			}
		}
	}
	for _, d := range w.docs {
		for _, m := range d.Members {
			m.Guilds = []app.Guild{}
			for no := range w.Int64N(4) {
				realm := w.deskCode()
				w.insert("member_guilds", m.DocID, m.Seat, no, realm)
				if guild, ok := guilds[fmt.Sprint(no, realm)]; ok {
					m.Guilds = append(m.Guilds, guild)
				}
			}
		}
	}
}

// A decision takes a parent for loaded only if it matches the key in every column.
func checkLoadedDesks(t *testing.T, az *authz.Access) {
	for _, c := range []struct {
		doc    app.Doc
		loaded bool
	}{
		{app.Doc{Zone: 1, DeskCode: new("a"), Desk: &app.Desk{Zone: 1, Code: "a"}}, true},
		{app.Doc{Zone: 1}, true},
		{app.Doc{Zone: 1, DeskCode: new("")}, true},
		{app.Doc{Zone: 1, DeskCode: new("a")}, false},
		{app.Doc{Zone: 0, DeskCode: new("a")}, false},
		{app.Doc{Zone: 1, DeskCode: new("a"), Desk: &app.Desk{Zone: 2, Code: "a"}}, false},
		{app.Doc{Zone: 1, DeskCode: new("a"), Desk: &app.Desk{Zone: 1, Code: "b"}}, false},
	} {
		c.doc.Notes = []app.Note{}
		_, fails := errors.AsType[*access.NotLoadedError](az.Handler().Loaded("slotted", &c.doc))
		if fails == c.loaded {
			t.Errorf("the decision fails is %v for %+v, with the desk %+v", fails, c.doc, c.doc.Desk)
		}
	}
}

// checkKeysInSchema changes the database step by step, and sees what both schema checks say of the keys.
func checkKeysInSchema(t *testing.T, w *world) {
	expect := func(text string, want bool) {
		t.Helper()
		for name, err := range map[string]error{
			"CheckSchema":     authz.CheckSchema(t.Context(), w.db, w.db.Dialect),
			"CheckListSchema": authz.CheckListSchema(t.Context(), w.db, w.db.Dialect),
		} {
			if strings.Contains(fmt.Sprint(err), text) != want {
				t.Errorf("that %s says %q should be %v: %v", name, text, want, err)
			}
		}
	}
	const place = "app.Note on (owner_id, owner_type, slot), and there is none"
	w.db.Run(t, "CREATE INDEX notes_plain ON notes (owner_type, owner_id, slot)")
	w.db.Run(t, "CREATE UNIQUE INDEX notes_wider ON notes (owner_type, owner_id, slot, level)")
	expect(place, true)
	w.db.Run(t, "CREATE UNIQUE INDEX notes_place ON notes (slot, owner_type, owner_id)")
	expect(place, false)
	expect("Doc.Desk holds one row", false)

	w.insert("notes", stored(w.cols(), "DOC", 1, 9)...)
	expect(`another spelling of "doc"`, w.db.Dialect == query.MySQL)

	// A table that lost its primary key is searched.
	w.db.Run(t, "CREATE TABLE desks_copy AS SELECT * FROM desks")
	w.db.Run(t, "CREATE TABLE folders_copy AS SELECT * FROM folders")
	for _, table := range []string{"desks", "folders"} {
		w.db.Run(t, "DROP TABLE "+table)
		w.db.Run(t, "ALTER TABLE "+table+"_copy RENAME TO "+table)
	}
	const id, desk = "app.Folder on (id), and several rows", "Doc.Desk holds one row, and several"
	w.insert("desks", stored(w.cols(), 7, "a")...)
	w.insert("desks", stored(w.cols(), 7, "A")...)
	expect(id, false)
	expect(desk, false)
	w.insert("desks", stored(w.cols(), 7, "a")...)
	w.insert("folders", stored(w.cols(), 1, nil)...)
	expect(id, true)
	expect(desk, true)
}
