"""Edge lists and matrices as people and programs save them."""

import pytest

from edo_lib import InputError

PATH = "a-b b-c"

EDGE_LISTS = {
    "no header": ("a,b\nb,c\n", PATH),
    "one edge": ("a,b\n", "a-b"),
    "upper-case header": ("SOURCE;TARGET\na;b\nb;c\n", PATH),
    "tabs": ("from\tto\nAnn Lee\tBo\n", "Ann Lee-Bo"),
    "aligned with tabs": ("a\t\tb\nb\t\tc\n", PATH),
    "tabs and spaces": ("a\tb\nb c\n", PATH),
    "bars": ("a|b\nb|c\n", PATH),
    "padding": ('"a" , "b" \n b ,c\n', PATH),
    "ends not first": ("Weight,Type,Target,Source\n1,x,a,b\n2,y,b,c\n", PATH),
    "Gephi": ("Source,Target,Type,Id,Label,Weight\na,b,Directed,0,,1\nb,c,Directed,1,,1\n", PATH),
    "own headings over numbers": ("user,friend\n1,2\n2,3\n", "1-2 2-3"),
    "own headings over weights": ("who,whom,calls\na,b,3\nb,c,1\n", PATH),
    "twin headings": ("gene_a,gene_b\na,b\nb,c\n", PATH),
    "letters over names": ("u,v\nAnn,Bo\n", "Ann-Bo"),
    "padded with tabs": ("\ta b\t\n\tb c\t\n", PATH),
    "a name like a comment": ("from,to\n% up,b\n# b,c\nb,c\n", "% up-b b-c"),
    "twin names": ("v1,v2\nv3,v4\n", "v1-v2 v3-v4"),
    "pandas index": (",source,target\n0,a,b\n1,b,c\n", PATH),
    "pandas index, own headings": (",u,v\n0,5,6\n1,6,7\n", "5-6 6-7"),
    "pandas index, no headings": (",0,1\n0,5,6\n1,6,7\n", "5-6 6-7"),
    "pandas index, weights": (",u,v,w\n0,5,6,1\n1,6,7,1\n2,7,8,1\n", "5-6 6-7 7-8"),
    "pandas filtered index": (",u,v\n4,5,6\n9,6,7\n11,7,8\n", "5-6 6-7 7-8"),
    "pandas default headings": ("0,1\na,b\nb,c\n", PATH),
    "R write.csv": ('"","V1","V2"\n"1","a","b"\n"2","b","c"\n', PATH),
    "R write.table": ('"V1" "V2"\n"1" "a" "b"\n"2" "b" "c"\n', PATH),
    "R write.table, numbers": ('"V1" "V2"\n"1" 5 6\n"2" 6 7\n"4" 7 8\n', "5-6 6-7 7-8"),
    "row numbers": ("#,Source,Target\n1,a,b\n2,b,c\n", PATH),
    "Excel separator line": ("sep=;\nSource;Target;Weight\na;b;0,5\nb;c;1,5\n", PATH),
    "decimal commas": ("a;b;0,5\nb;c;1,5\n", PATH),
    "decimal commas, numbered": ("1;2;0,5\n2;3;1,5\n", "1-2 2-3"),
    "decimal commas, spaces": ("a b 0,5\nb c 1,5\n", PATH),
    "empty columns and rows": (",,,,\n,a,b,,\n,,,,\n,b,c,,\n", PATH),
    "title": ("Friends, 2024\n\nSource,Target\na,b\nb,c\n", PATH),
    "grouped headings": ("Pair,,Tie\nName1,Name2,Years\na,b,1\nb,c,2\n", PATH),
    "padded title": ("Friends;\n;\na;b\nb;c\n", PATH),
    "title over numbers": ("My small network\n1 2\n2 3\n", "1-2 2-3"),
    "title that sounds like headings": ("Flights from A to B\n1 2\n2 3\n", "1-2 2-3"),
    "title over names": ("My small network\n\na b\nb c\n", PATH),
    "counts that match": ("4 3\n1 2\n2 3\n3 4\n", "1-2 2-3 3-4"),
    "more edges than vertices": ("3 4\n1 2\n2 3\n3 1\n2 1\n", "1-2 1-3 2-3"),
    "roles like headings": ("from,to,r,s\na,b,parent,child\nc,d,parent,child\n", "a-b c-d"),
    "an error beside the ends": ("from,to,share\na,b,#DIV/0!\nb,c,1\n", PATH),
    "a partner not found": ("from,to\na,b\nc,#N/A\n", "a-b c"),
    "joined files": ("Source,Target\na,b\nSource,Target\nb,c\n", PATH),
    "names like headings": ("go to\nto from\nfrom to\n", "from-to go-to"),
    "names like headings, later": ("a b\nstart end\nend c\n", "a-b c-end end-start"),
    "missing-value names": ("Source,Target\nNA,null\nnull,nan\n", "NA-null nan-null"),
    "quoted": ('Source,Target\n"Lee, Ann","say ""hi"""\n', 'Lee, Ann-say "hi"'),
    "quoted with spaces": ('"Lee, Ann" "Bo Park"\n"Bo Park" c\n', "Bo Park-Lee, Ann Bo Park-c"),
    "apostrophes": ("O'Neil d'Arc\nd'Arc 'x\n", "'x-d'Arc O'Neil-d'Arc"),
    "line end in a name": ('Source,Target\n"a\n\n#b",c\n', "a\n\n#b-c"),
    "hashtags": ("#a,#b\n#b,%c\n", "#a-#b #b-%c"),
    "hashtags with spaces": ("# tags\n#a #b\n#b c\n", "#a-#b #b-c"),
    "comments": ("# a b\n% c d\n// e f\na b # first\n#\nb c\n", PATH),
    "edge commented out": ("1 2\n#2 9\n2 3\n", "1-2 2-3"),
    "networkx attributes": ("a b {'weight': 1, 'x': 'y z'}\nb c {}\n", PATH),
    "networkx tuples": ("(0, 0) (0, 1) {}\n", "(0, 0)-(0, 1)"),
    "some weights": ("a b\nb c 2\n", PATH),
    "weighted triangle": ("1 2 5\n2 3 1\n3 1 2\n", "1-2 1-3 2-3"),
    "two edges": ("1 2\n2 3\n", "1-2 2-3"),
    "a column of zeros": ("a b 0\nb c 0\n", PATH),
    "leading zeros": ("007 7\n7 7.0\n", "007-7 7-7.0"),
    "one column of floats": ("Source,Target\n1,2.0\n2,3.0\n", "1-2 2-3"),
    "numpy": ("1.000e+00 2.000e+00\n2.000e+00 1.000e+01\n", "1-2 10-2"),
    "decimal names": ("1.1 1.10\n1.10 2.0\n", "1.1-1.10 1.10-2.0"),
    "spellings that look alike": ("Zoe\u0308,A B\nZoë,A\xa0B\n", "A B-Zoë"),
    "KONECT isolated": ("% sym unweighted\n% 1 3 3\n1 2\n", "1-2 3"),
    "KONECT bipartite": ("% bip unweighted\n% 1 1 2\n1 1\n", "left 1-right 1 right 2"),
}

MATRICES = {
    "bare": ("0,1,0\n1,0,1\n0,1,0\n", "1-2 2-3"),
    "isolated and looped": ("1 1 0\n1 0 0\n0 0 0\n", "1-1 1-2 3"),
    "upper triangle": ("0;0,5;0\n0;0;2\n0;0;0\n", "1-2 2-3"),
    "numpy": ("0.0e+00 1.0e+00 0.0e+00\n1.0e+00 0.0e+00 0.0e+00\n0 0 0\n", "1-2 3"),
    "labelled": (",a,b,c\na,0,1,0\nb,1,0,1\nc,0,1,0\n", PATH),
    "labelled pair": (",a,b\na,0,1\nb,1,0\n", "a-b"),
    "named corner": ("name,a,b,c\na,0,1,0\nb,1,0,1\nc,0,1,0\n", PATH),
    "no corner": ('"a" "b" "c"\n"a" 0 1 0\n"b" 1 0 1\n"c" 0 1 0\n', PATH),
    "rows in another order": (",a,b,c\nc,0,1,0\na,0,1,0\nb,1,0,1\n", PATH),
    "names last": ("a,b,c,name\n0,1,0,a\n1,0,1,b\n0,1,0,c\n", PATH),
    "names last, reversed": ("c,b,a,\n0,1,0,a\n1,0,1,b\n0,1,0,c\n", PATH),
    "numbers last": ("1,2,3,id\n0,1,0,1\n1,0,1,2\n0,1,0,3\n", "1-2 2-3"),
    "weights like names": (",1,2,3,4\n1,,,,\n2,,,,1\n3,,,,2\n4,,1,2,3\n", "2-4 3-4 4-4 1"),
    "top only": ("a,b,c\n0,1,0\n1,0,1\n0,1,0\n", PATH),
    "side only": ("a,0,1,0\nb,1,0,1\nc,0,1,0\n", PATH),
    "numbered": (",0,1,2\n0,0,1,0\n1,1,0,1\n2,0,1,0\n", "0-1 1-2"),
    "numbered top": ("0,1,2\n0,1,0\n1,0,1\n0,1,0\n", "0-1 1-2"),
    "blanks": (",a,b,c,d\na,,1,,\nb,1,,1,\nc,,1,,\nd,,,,\n", "a-b b-c d"),
    "words": (",a,b,c\na,NA,TRUE,FALSE\nb,TRUE,NA,TRUE\nc,FALSE,TRUE,NA\n", PATH),
    "names like headings": (",start,x,end\nstart,0,1,0\nx,1,0,1\nend,0,1,0\n", "end-x start-x"),
    "R unnamed": ('"","V1","V2","V3"\n"1",0,1,0\n"2",1,0,1\n"3",0,1,0\n', "1-2 2-3"),
    "R rewritten": (",X1,A.B,c\n1,0,1,0\nA B,1,0,1\nc,0,1,0\n", "1-A B A B-c"),
    "upper-case top": (",A,B,C\na,0,2,0\nb,2,0,3\nc,0,3,0\n", PATH),
    "bipartite": (",x,y,z\na,1,0,0\nb,1,1,0\n", "a-x b-x b-y z"),
    "cross table": ("source,b,c\na,1,0\nb,0,1\n", PATH),
    "title": ("Who knows whom,,,\n,,,\n,a,b,c\na,0,1,0\nb,1,0,1\nc,0,1,0\n", PATH),
}


@pytest.mark.parametrize("name", ["graph.csv", "graph.txt"])
@pytest.mark.parametrize("case", EDGE_LISTS)
def test_edge_list(case, name, load, outline):
    text, expected = EDGE_LISTS[case]
    file = load(name, text)
    assert (file.format, outline(file.graph)) == ("edgelist", expected)


@pytest.mark.parametrize("case", MATRICES)
def test_matrix(case, load, outline):
    text, expected = MATRICES[case]
    file = load("graph.csv", text)
    assert (file.format, outline(file.graph)) == ("matrix", expected)


@pytest.mark.parametrize(
    ("text", "flag", "options", "expected"),
    [
        ("who,whom\na,b\n", "--header", {"header": True}, "a-b"),
        ("a,b\nc,d\n", "--no-header", {"header": False}, "a-b c-d"),
        ("start end\nend a\n", "--no-header", {"header": False}, "a-end end-start"),
        (",x,y\na,3,0\nb,2,5\n", "--format matrix", {"format": "matrix"}, "a-x b-x b-y"),
        ("5 2\n1 2\n2 3\n", "--header", {"header": True}, "1-2 2-3 4 5"),
        ("5 2\n1 2\n2 3\n", "--no-header", {"header": False}, "1-2 2-3 2-5"),
        ("#a b\nb c\n", "--comments", {"comments": True}, "b-c"),
        ("#a b\nb c\n", "--no-comments", {"comments": False}, "#a-b b-c"),
        ("a,b,x;y\nb,c,y;z\n", "--delimiter comma", {"delimiter": "comma"}, PATH),
        ("a knows b\nb knows c\n", "--columns", {"columns": "0,2"}, PATH),
        ("year,who,whom\n1990,a,b\n1991,b,c\n", "--columns", {"columns": "who,whom"}, PATH),
        ("weight,u,v\n1,1,2\n2,2,3\n", "--columns", {"columns": "u,v"}, "1-2 2-3"),
        ("t,id1,id2\n1,1,2\n2,2,3\n", "--columns", {"columns": "1,2"}, "1-2 2-3"),
        ("0.5 1 2\n1.5 2 3\n", "--columns", {"columns": "1,2"}, "1-2 2-3"),
        ("1 -> 2\n2 -> 3\n", "--columns", {"columns": "0,2"}, "1-2 2-3"),
        ("e 1 2\ne 2 3\n", "--columns", {"columns": "1,2"}, "1-2 2-3"),
        ("1: 2 3\n2: 1 3\n", "--format adjlist", {"format": "adjlist"}, "1-2 1-3 2-3"),
        ("a,b\n#a,c\nb,c\n", "--comments", {"comments": True}, PATH),
        ("0,a,b\n1,b,c\n", "--columns", {"columns": (1, 2)}, PATH),
        ("id,name,boss\n1,a,b\n2,b,c\n", "--columns", {"columns": ("Name", "boss")}, PATH),
        ("1 2 3\n2 3\n", "--format adjlist", {"format": "adjlist"}, "1-2 1-3 2-3"),
        ("a b\nb c\nd\n", "--format adjlist", {"format": "adjlist"}, "a-b b-c d"),
        ("0 0\n0 1\n", "--format matrix", {"format": "matrix"}, "2-2 1"),
        ("0 0\n0 1\n", "--format edgelist", {"format": "edgelist"}, "0-0 0-1"),
    ],
)
def test_an_ambiguity_names_the_option_that_settles_it(
    text, flag, options, expected, load, outline
):
    with pytest.raises(InputError, match=flag):
        load("graph.txt", text)
    assert outline(load("graph.txt", text, **options).graph) == expected


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("Source,Target\na,b\nc\nd,e\n", "Line 3: an edge needs two ends"),
        ("Source,Target\nAnn Lee,Bo\nCy Diaz\n", "Line 3: an edge needs two ends"),
        ("Source,Target\na,b\nLee, Ann,c\n", "Line 3: this row has more fields"),
        ('Source,Target\na,b\nb,"c\nd,e\n', "Line 3: a quote is not closed"),
        ('a b\nb "c d\n', "Line 2: a quote is not closed"),
        ("a b\nAnn Lee Bo\n", "differ in length. Quote any name"),
        ("Ann Lee Bo Park {}\n", "unclear which columns"),
        ("a,b,1\nb,c,2\nc,d", "Line 3: the last row is shorter"),
        ("# Nodes: 3 Edges: 3\n1 2\n2 3\n", "Line 3: .* after 2 edges, but line 1 declares 3"),
        ("0,1,0,0\n1,0,1,0\n0,1,0,1\n", "Line 3: the matrix ends after 3 rows"),
        (",a,b,c\na,0,1,0\nb,1,0,1\n", "Line 3: the matrix ends after 2 rows"),
        ("0,1,0\n1,0\n0,1,0\n", "Line 2: this row has 2 entries"),
        (",a,b,c\na,0,1,0\nb,1,0,l\nc,0,1,0\n", "Line 3: expected a number"),
        ("0,1,0,1\n1,0,1,0\n0,l,0,1\n1,0,1,0\n", "Line 3: expected a number"),
        (",a,a,c\na,0,1,0\na,1,0,1\nc,0,1,0\n", "Line 1: the name 'a' stands twice"),
        (",x,y\na,0,1\nb,1,0\nb,1,1\n", "Line 4: the name 'b' stands twice"),
        ("from,to\na,b\n#REF!,c\n", "Line 3: '#REF!' is a spreadsheet's error"),
        ("from,to\na,#N/A\n#N/A,c\n", "Line 2: '#N/A' is a spreadsheet's error"),
        ("1,2\n#VALUE!,3\n", "Line 2: '#VALUE!' is a spreadsheet's error"),
        (",a,#NAME?\na,0,1\n#NAME?,1,0\n", "Line 1: '#NAME.' is a spreadsheet's error"),
        (",a,b\na,0,1\nb,1,0\nTotal,1,1\n", "Line 4: 'Total' looks like a row of totals"),
        ("Source,Target\n", "no vertices"),
        ("# nothing here\n", "no rows"),
    ],
)
def test_a_malformed_table_is_refused(text, complaint, load):
    with pytest.raises(InputError, match=complaint):
        load("graph.csv", text)
