package treediff_test

import "strings"

const (
	replaced = "create=1 remove=1"
	part     = `<part id="$1" bin="$2">$3</part>`
	fare     = `<fare from="$1" to="$2" price="$3"/>`
	person   = `<person xml:id="$1"><called>$2</called></person>`
)

// keyExamples show which field is a family's key.
var keyExamples = map[string]example{
	"two parts, prices swapped": tables(fare, "A,B,1; A,C,2; B,A,3; B,C,4", "A,B,2; A,C,1; B,A,3; B,C,4", "update=2"),
	"two parts, prices shifted": tables(fare, "A,B,1; A,C,2; B,A,3; B,C,4", "A,B,2; A,C,3; B,A,4; B,C,5", "update=4"),
	"two parts, reordered":      tables(fare, "A,B,1; A,C,2; B,A,3; B,C,4", "B,C,1; A,B,2; A,C,3; B,A,4", "move=1 update=4"),
	"two parts, another route":  tables(fare, "A,B,1; A,C,2; B,A,3; B,C,4", "A,B,1; A,D,7; B,A,3; B,C,4", replaced),
	"two parts, one corrected":  tables(fare, "A,B,1; A,C,2; B,A,3; B,C,4", "A,B,1; A,D,2; B,A,3; B,C,4", "update=1"),
	"two parts in children": tables("<o><sum>$3</sum><year>$1</year><month>$2</month></o>",
		"20,1,5; 20,2,6; 21,1,7; 21,2,8", "20,1,6; 20,2,7; 21,1,8; 21,2,9", "update=4"),
	"three parts": tables(`<c x="$1" y="$2" z="$3">$4</c>`,
		"0,0,0,a; 0,0,1,b; 0,1,0,c; 1,0,0,d; 1,1,1,e", "0,0,0,e; 0,0,1,a; 0,1,0,b; 1,0,0,c; 1,1,1,d", "update=5"),
	"a name and a qualifier": tables(`<w name="$1" form="$2">$3</w>`,
		"p,long,x; p,short,y; q,long,z", "p,long,y; p,short,x; q,long,z", "update=2"),
	"a qualifier that changes": tables(`<w name="$1" form="$2">$3</w>`,
		"p,long,x; p,short,y; q,long,z", "p,long,x; p,short,y; q,brief,w", "update=2"),
	"too few for two parts": tables(`<c x="$1" y="$2" z="0"/>`, "1,1; 1,2; 2,1", "1,1; 1,2; 2,3", "update=1"),
	"an id that repeats once": tables(`<r id="$1">$2</r>`,
		"a,x; a,y; b,p; c,q", "a,x; a,y; b,q; c,p", "update=2"),
	"a name that all share is no key": tables(`<r name="$1" sku="$2" v="$3"/>`,
		"x,k1,1; x,k2,2; x,k3,3", "y,k3,4; y,k1,5; y,k2,6", "move=1 update=6"),
	"a reference that repeats is no key": tables(`<o userId="$1" sku="$2" v="$3"/>`,
		"a,k1,1; a,k2,2; b,k3,3; c,k4,4", "a,k1,1; a,k2,2; c,k3,5; b,k4,6", "update=4"),
	"values that all change are no key": tables(`<m v="$1" unit="kg"/>`, "ab; cd; ef", "gh; ij; kl", "update=3"),
	"a numbered element":                tables(`<o no="$1" v="1" w="2"/>`, "1; 2; 3", "1; 2; 4", replaced),
	"a long value is no code": tables(`<o sum="$1" a="1" b="1" c="1" d="1" e="1" f="1" g="1"/>`,
		"a1"+strings.Repeat("f", 70)+"; b2", "a1"+strings.Repeat("e", 70)+"; b2", "update=1"),
	"a name in prose is no key": tables("<p>$1 <name>$2</name></p>",
		"It was signed in the spring of that same year by,Ann; Nobody has seen it since the days of the old,Bo",
		"A seal was put on this charter last spring for,Cy; Nobody has seen it since the days of the old,Bo", "update=2"),
	"only child, another id":   {`<l><s id="a" v="1" w="2"/></l>`, `<l><s id="b" v="1" w="2"/></l>`, replaced},
	"only child, another name": {`<l><s name="a" v="1" w="2"/></l>`, `<l><s name="b" v="1" w="2"/></l>`, "update=1"},
}

// evidenceExamples show when content and references outweigh a key, and when they do not.
var evidenceExamples = map[string]example{
	"key corrected":           tables(part, "a,4,nut; b,7,bolt", "a,4,nut; c,7,bolt", "update=1"),
	"key corrected and moved": tables(part, "a,4,nut; b,7,bolt; d,9,pin", "c,7,bolt; a,4,nut; d,9,pin", "move=1 update=1"),
	"a newcomer elsewhere with an entry's old value": tables(`<p id="$1">$2</p>`,
		"p1,ash; p2,elm; p3,oak; p4,yew", "p1,ash; p9,oak; p2,elm; p3,fir; p4,yew", "create=1 update=1"),
	"key corrected and edited": tables(part, "a,4,nut; b,7,bolt", "a,4,nut; c,8,bolt", "update=2"),
	"only the bin is the same": tables(part, "a,4,nut; b,7,bolt", "a,4,nut; z,7,gasket", replaced),
	"half is the same":         tables(part, "a,left,nut; b,top,bolt", "a,left,nut; z,top,gasket", replaced),
	"numbers agree by chance": tables(`<p id="$1" x="$2" y="$2">$3</p>`,
		"a,4,nut; b,7,bolt", "a,4,nut; z,7,gasket", replaced),
	"only a number stays":               tables(`<p id="$1" count="$2"/>`, "nut,4; bolt,7", "nut,4; gasket,7", replaced),
	"only a number stays, serial keys":  tables(`<p id="$1" count="$2"/>`, "p11,4; p12,7", "p11,4; p13,7", replaced),
	"a number and most of the key stay": tables(`<p id="$1" count="$2"/>`, "nut,4; bolt_old,7", "nut,4; bolt_new,7", "update=1"),
	"a sentence stays":                  tables(part, "a,left,nut; b,top,holds the lid down", "a,left,nut; c,low,holds the lid down", "update=2"),
	"a sibling has it too": tables(`<p id="$1" colour="$2"/>`,
		"a,red; b,red; c,blue", "a,red; z,red; c,blue", replaced),
	"few have it": tables(`<p id="$1" colour="$2" maker="$3" bin="$4"/>`,
		"a,red,acme,1; b,red,acme,top; c,tan,x,3; d,sky,y,4; e,ash,z,5; f,jet,w,6",
		"a,red,acme,1; k,blue,zed,top; c,tan,x,3; d,sky,y,4; e,ash,z,5; f,jet,w,6", replaced),
	"a combination that no sibling has": tables(`<p id="$1" colour="$2" size="$3"/>`,
		"a,red,S; b,red,M; c,blue,M", "a,red,S; z,red,M; c,blue,M", "update=1"),
	"key in a child corrected": tables("<d><name>$1</name><url>$2</url></d>", "ab,u; cd,v", "ab,u; ce,v", "update=1"),
	"code corrected":           tables(`<b isbn="978000$1">$2</b>`, "1,Emma; 2,Kim; 3,She", "1,Emma; 5,Kim; 3,She", "update=1"),
	"new id, more content": {
		table(person, "a,Ann; b,Bo"),
		`<l><person xml:id="a"><called>Ann</called></person><person xml:id="bo" sex="M"><called>Bo</called><age>3</age></person></l>`,
		"create=2 update=1",
	},
	"new id, same name, rewritten": tables(`<t id="$1" name="$2">$3</t>`,
		"x1,Pack,put it in a box; x2,Ship,send", "y7,Pack,wrap the goods up well; y8,Ship,send", "update=3"),
	"a shared name amid much else": tables(`<o id="$1" userName="$2" a="$3" b="$3" c="$3" d="$3" e="$3"/>`,
		"1,ann,x; 2,bo,y", "1,ann,x; 3,bo,z", replaced),
	"only child, corrected id": {table(person, "a,Ann"), table(person, "b,Ann"), "update=1"},
	"key respelt":              tables(`<t name="$1"/>`, "OldMill; pond", "old_mill; pond", "update=1"),
	"another number":           tables(`<t id="$1"/>`, "s1.1; s2", "s11; s2", replaced),

	"ids shift down":    tables(part, "1,a,nut; 2,b,bolt; 3,c,pin", "1,b,bolt; 2,c,pin", "remove=1 update=2"),
	"ids shift a value": tables(`<p id="$1" v="$2"/>`, "1,nut; 2,bolt", "1,pin; 2,nut; 3,bolt", "create=1 update=2"),
	"ids shift, edited": tables(part,
		"p1,a,the small brass nut; p2,b,a long steel bolt", "p1,z,pin; p2,a,the small copper nut; p3,b,a long steel bolt",
		"create=1 update=3"),
	"ids shift, texts much alike": tables(`<s id="$1">this is the $2 line of the song</s>`,
		"1,first; 2,second; 3,third", "1,opening; 2,first; 3,second; 4,third", "create=1 update=3"),
	"sorted and renumbered": tables(part, "1,c,pin; 2,a,nut; 3,b,bolt", "1,a,nut; 2,b,bolt; 3,c,pin", "move=1 update=3"),
	"ids shift across parents": {
		"<d><s>" + tableRows(person, "n1,Ann") + "</s><t>" + tableRows(person, "n2,Bo") + "</t></d>",
		"<d><s>" + tableRows(person, "n1,Cy; n2,Ann") + "</s><t>" + tableRows(person, "n3,Bo") + "</t></d>", "create=1 update=2",
	},
	"values swapped":   tables(`<t id="$1" state="$2"/>`, "1,open; 2,shut", "1,shut; 2,open", "update=2"),
	"values handed on": tables(`<t id="$1" owner="$2"/>`, "1,ann; 2,bo", "1,bo; 2,cy", "update=2"),
	"sentences swapped": tables(`<s name="$1">$2</s>`,
		"yes,keep all my files; no,throw them away now", "yes,throw them away now; no,keep all my files", "update=2"),
	"an element is copied and then edited": tables(part, "1,4,nut; 2,7,bolt", "1,4,nut; 2,8,bolt; 3,7,bolt", "create=1 update=1"),
	"moved, and a copy left behind": {
		"<d><s>" + tableRows(part, "a,4,nut; b,7,bolt") + "</s><t/></d>",
		"<d><s>" + tableRows(part, "a,4,nut; c,7,bolt") + "</s><t>" + tableRows(part, "b,7,bolt") + "</t></d>", "create=1 move=1",
	},
	"wrapped in another with an id": {
		`<d><s id="a"><p>one</p></s><s id="b"><p>two</p></s></d>`,
		`<d><s id="a"><p>one</p></s><s id="w"><s id="b"><p>two</p></s></s></d>`, "create=1 move=1",
	},

	"references follow": {
		"<d>" + tableRows(person, "a,Ann; b,Bo") + `<sp who="#a #b">Hi</sp><by>b</by></d>`,
		"<d>" + tableRows(person, "a,Ann; r,Robert") + `<sp who="#a #r">Hi</sp><by>r</by></d>`, "update=4",
	},
	"references follow twins": {
		"<d>" + tableRows(person, "a,Guard; b,Guard") + `<sp who="#a">Halt</sp><sp who="#b">Pass</sp></d>`,
		"<d>" + tableRows(person, "g1,Guard; g2,Guard") + `<sp who="#g1">Halt</sp><sp who="#g2">Pass</sp></d>`, "update=4",
	},
	"references that are keys follow": {
		"<d>" + tableRows(person, "a,Ann; b,Bo") + `<team><m id="a" r="1"/><m id="b" r="1"/></team></d>`,
		"<d>" + tableRows(person, "a,Ann; c,Bo") + `<team><m id="a" r="1"/><m id="c" r="1"/></team></d>`, "update=2",
	},
	"references go two ways": {
		"<d>" + tableRows(person, "g,Guards") + `<sp who="#g">Halt</sp><sp who="#g">Pass</sp></d>`,
		"<d>" + tableRows(person, "a,Al; b,Bo") + `<sp who="#a">Halt</sp><sp who="#b">Pass</sp></d>`, "create=2 remove=1 update=2",
	},
	"references come together": {
		"<d>" + tableRows(person, "a,Al; b,Bo") + `<sp who="#a">Halt</sp><sp who="#b">Pass</sp></d>`,
		"<d>" + tableRows(person, "g,Guards") + `<sp who="#g">Halt</sp><sp who="#g">Pass</sp></d>`, "create=1 remove=2 update=2",
	},
	"a count is no reference": {
		"<d>" + tableRows(part, "1,4,nut; 2,7,bolt") + "<total>2</total></d>",
		"<d>" + tableRows(part, "1,4,nut; 3,1,gasket") + "<total>3</total></d>", "create=1 remove=1 update=1",
	},
	"divided": {
		`<d><f name="all"><t>a</t><t>b</t><t>c</t><t>d</t></f></d>`,
		`<d><f name="x"><t>a</t><t>b</t><t>c</t></f><f name="y"><t>d</t></f></d>`, "create=2 move=4 remove=1",
	},
	"joined": {
		`<d><f name="x"><t id="a"/><t id="b"/></f><f name="y"><t id="c"/></f></d>`,
		`<d><f name="all"><t id="a"/><t id="b"/><t id="c"/></f></d>`, "create=1 move=3 remove=2",
	},
}

const setting = "<k>$1</k>$2"

var labelExamples = map[string]example{
	"labels keep their values": tables(setting, "A,<v>1</v>; B,<v>2</v>", "A,<v>2</v>; B,<v>1</v>", "update=2"),
	"a value changes its type": tables(setting, "A,<on/>; B,<v>2</v>", "A,<v>2</v>; B,<off/>", "rename=2 update=2"),
	"an entry is put first":    tables(setting, "A,<on/>; B,<off/>", "Z,<on/>; A,<off/>; B,<off/>", "create=2 rename=1"),
	"an entry is replaced":     tables(setting, "A,<on/>; B,<v>1</v>", "A,<on/>; C,<v>2</v>", "create=2 remove=2"),
	"a label is corrected":     tables(setting, "A,<on/>; Nmae,<v>Kite</v>", "A,<on/>; Name,<v>Kite</v>", "update=1"),
	"a label is respelt":       tables(setting, "A,<on/>; use-tls,<on/>", "A,<on/>; UseTLS,<on/>", "update=1"),
	"entries are sorted":       tables(setting, "C,<on/>; A,<on/>; B,<on/>", "A,<on/>; B,<on/>; C,<on/>", "move=2"),
	"a title before the labels": {
		"<l><h>T</h><dt>a</dt><dd>x</dd><dt>b</dt><dd>y</dd></l>",
		"<l><h>T</h><dt>a</dt><dd>y</dd><dt>b</dt><dd>x</dd></l>", "update=2",
	},
	"a label and its value both edited": tables(setting, "A,<on/>; Old,<v>a b c d</v>", "A,<on/>; New,<v>a b c e</v>", "update=2"),
}

// boundExamples lie just within a threshold on similarity or on work.
var boundExamples = map[string]example{
	"edited under another parent": {"<d><a><p>a b c d e</p></a><b/></d>", "<d><a/><b><p>a b c d f</p></b></d>", "move=1 update=1"},
	"too slight to follow":        {"<d><a><p>a b c</p></a><b/></d>", "<d><a/><b><p>a b d</p></b></d>", replaced},
	"equal under two new parents": {
		"<d><a><p><i>1</i><i>2</i><i>3</i></p></a></d>",
		"<d><z/><b>a b c d e f g h j k l m n<p><i>1</i><i>2</i><i>3</i></p>u v w</b></d>",
		"create=2 move=1 remove=1",
	},
	"twins move":                           {"<d><x/><x/><a/><b/><c/><y/></d>", "<d><a/><b/><c/><x/><x/></d>", "move=2 remove=1"},
	"paragraphs edited and swapped":        tables("<p>$1</p>", "a b c d; e f g h; same", "e f g x; same; a b c y", "move=1 update=2"),
	"a paragraph put before an edited one": {"<d><p>a b c d e</p></d>", "<d><p>u v w</p><p>a x y z q</p></d>", "create=1 update=1"},
}
