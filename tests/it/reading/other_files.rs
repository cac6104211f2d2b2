//! Files that look like nets and are none, and nets in formats that are not read.

use super::samples::PNML;
use super::{Folder, assert_passed_over, assert_reads, names, nets_of};

/// A format, a file name that does not give it away, and a text.
const UNREAD: [(&str, &str, &str); 20] = [
    ("PEP", "a.net", "PEP\nPTNet\nFORMAT_N\nPL\n\"tea\"M1\nTR\n"),
    ("GreatSPN", "a.net", "|0|\nA kettle\n|\nf 0 2 0 1 0 0 0\n"),
    ("GreatSPN", "a.xml", "<project name='k' version='121'><gspn name='k'><nodes/></gspn></project>"),
    ("Petrify", "a.g", "# kettle\n.model k\n.inputs on\n.graph\non+ on-\n.end\n"),
    ("ANDL", "a.txt", "/* kettle */\nspn  [k]\n{\nconstants:\n  int N = 1;\nplaces:\n  cold = N;\n}"),
    ("Snoopy", "a.xml", "<?xml version='1.0'?><Snoopy version='2'><netclass name='Petri Net'/></Snoopy>"),
    ("CPN Tools", "a.xml", "<!DOCTYPE workspaceElements><workspaceElements><cpnet/></workspaceElements>"),
    ("Romeo", "a.xml", "<TPN name='k'><place id='1' label='cold'/></TPN>"),
    ("Romeo", "a.xml", "<romeo version='Romeo v3.8'></romeo>\n<TPN name='k'></TPN>"),
    ("Synet", "a.net", "transition boil\nplace cold := 1\nflow cold ---> boil\n"),
    ("TimeNET", "a.xml", "<net id='0' netclass='eDSPN'><place id='cold'/><arc fromNode='cold' toNode='t'/></net>"),
    ("Tina .ndr", "a.net", "p 30.0 50.0 cold 1 n\nt 90.0 50.0 boil 0 w n\ne cold boil 1 n\nh k\n"),
    (
        "oWFN",
        "a.txt",
        "{ kettle }\nPLACE\n  INTERNAL cold, hot; { no MARKING here }\n  INPUT on;\nINITIALMARKING cold: 1;\n",
    ),
    ("oWFN", "a.lola", "INTERFACE\n  INPUT on;\nPLACE cold;\nINITIALMARKING cold;\n"),
    ("MIST", "a.spec", "# kettle\nvars\n  cold hot\nrules\n  cold >= 1 -> cold' = cold - 1;\n"),
    ("EPML", "a.xml", "<epml:epml xmlns:epml='http://www.epml.de'><directory/></epml:epml>"),
    ("process tree", "a.xml", "<ptml><processTree root='r'/></ptml>"),
    ("process tree", "a.txt", "->( 'fill', X( 'boil', tau ) )"),
    ("INA", "a.pnt", "P   M   PRE,POST  NETZ 0:k\n0 1 , 0\n@\n"),
    ("Renew drawing", "a.rnw", "11\n    de.renew.gui.CPNDrawing 3\n"),
];

#[test]
fn a_net_in_a_format_that_is_not_read_is_named_as_such() {
    for (format, name, text) in UNREAD {
        let folder = Folder::new().with(name, text).with(&format!("x/{name}"), text).with("z.pnml", PNML);
        let (nets, report) = folder.read().unwrap();
        let warning = format!(
            "passed over 2 files in the {format} format, which pspan does not read, such as {name}: export an uncoloured net as PNML"
        );
        assert_eq!((names(&nets), report.passed_over, report.warnings), (vec!["z.pnml"], 2, vec![warning]));
        for input in [name, "x"] {
            let error = folder.read_paths(&[input], false).unwrap_err();
            assert!(error.starts_with(input) && error.contains(&format!("the {format} format")), "{error}");
        }
    }
}

#[test]
fn what_only_resembles_such_a_format_is_not() {
    let others = [
        ("pep-8.txt", "PEP\nis a proposal for Python.\n"),
        ("adder.blif", ".model adder\n.inputs a b\n.names a b\n"),
        ("notes.txt", "X(n) is a function\n"),
        ("pspan.spec", "Name: pspan\nrules\n"),
        ("writer.stg", "pn(net) ::= { places: <net.places> }"),
        ("vpn.conf", "vpn { host: a }"),
    ];
    let folder = others.iter().fold(Folder::new().with("z.pnml", PNML), |folder, (name, text)| folder.with(name, text));
    assert!(folder.read().unwrap().1.warnings.is_empty());
    assert_reads("a.lola", "PLACE INPUT ;\nMARKING;\nTRANSITION t CONSUME INPUT; PRODUCE;", "t(-INPUT)");
    assert_reads("a.ndr", "tr t p -> q", "t(-p,+q)");
}

#[test]
fn an_element_called_net_is_not_always_one() {
    let board = "<board><module>\n<net name='ground'><pin of='U1'/></net></module></board>";
    assert_passed_over("a.pnml:2", board, "not a Petri net");
    assert_passed_over("a.xml:2", board.replace("</board>", "<place x='1'/></board>"), "not a Petri net");
    assert!(Folder::new().with("a.xml", board).read_paths(&["a.xml"], false).unwrap_err().contains("not a Petri net"));
    assert_eq!(nets_of("a.pnml", PNML.replace("</pnml>", "<views><net ref='n'/></views></pnml>")).len(), 1);
    assert_eq!(nets_of("a.pnml", "<pnml><net/><module><net/></module></pnml>").len(), 2);
}

#[test]
fn a_saved_run_of_epnk_is_passed_over() {
    let run = "<a:NetAnnotations xmlns:a='urn:a'><netAnnotations><net href='z.pnml#n'/><transition href='z.pnml#t'/>\
               </netAnnotations></a:NetAnnotations>";
    let (nets, report) = Folder::new().with("z.apnml", run).with("z.pnml", PNML).read().unwrap();
    assert_eq!((names(&nets), report.warnings.len()), (vec!["z.pnml"], 0));
}
