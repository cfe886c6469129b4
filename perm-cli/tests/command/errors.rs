//! Bad input gets one clear line and the right status.

use crate::{assert_fails, run};

#[test]
fn bad_usage() {
    for (line, cause) in [
        ("list permutations", "needs N"),
        ("list permutation 3", "similar value"),
        ("list permutations -3", "whole number"),
        ("list permutations 2.5", "whole number"),
        ("list permutations 3 4", "one number"),
        ("list permutations 99999999999999999999", "does not fit"),
        ("list permutations 1000000000000", "past the limit"),
        ("count multiset 1000000000000", "past the limit"),
        ("list tuples 2 -k 1000000000000", "past the limit"),
        ("list combinations 5", "needs -k"),
        ("list combinations 5 -k -1", "whole number"),
        ("list derangements 5 -k 2", "takes no -k"),
        ("list permutations 3 --degree 3", "takes no --degree"),
        ("list permutations 3 --items a,b", "2 items"),
        ("list permutations --items a,,b", "empty item"),
        ("list tuples 3 --items a,b", "only 2 items"),
        ("list multiset 1 --items a,b", "1 count but 2 items"),
        ("list permutations 3 --shard 3/3", "no shard 3 of 3"),
        ("list permutations 3 --shard 0/0", "no shard 0 of 0"),
        ("list permutations 3 --shard 1", "I/N"),
        ("list permutations 30 --format npy", "--take"),
        ("list permutations 300 --format bytes", "does not fit in a byte"),
        ("list permutations --items ab,c --format bytes", "\"ab\""),
        ("list permutations 3 --format jsonl --sep ,", "text only"),
        ("get permutations --items-file -", "--rank"),
        ("permutations 3", "`perms list permutations 3`"),
        ("list permutations a b c", "--items a,b,c"),
        ("list permutations abc", "--chars abc"),
        ("list permutations --items a --items b", "use product"),
        ("list product 2 3", "use tuples"),
        ("list tuples 2 -k ..", "give -k an end"),
        ("list tuples 2 -k 0..99999999", "narrower"),
        ("list tuples 2 -k 3..1", "1..3"),
        ("list combinations 3 -k .. --format npy", "0 to 3 items"),
        ("list partitions 3 --format bytes", "one length"),
        ("list partitions 3 --one-based", "parts of a sum"),
        ("list set-partitions 5 --sizes 2,2", "add up to 4"),
        ("list permutations 3 --by-value", "for combinations"),
        ("list permutations 3 --format npy -z", "-z"),
        ("list permutations --items a\tb,c --format tsv", "use csv"),
        ("list permutations --items-file - --encoding klingon", "windows-1252"),
        ("get permutations 3 --rank -1", "whole number"),
        ("rank permutations 3 --item 0_x_1", "\"x\""),
        ("count group (0,1", "column 1: this bracket is never closed"),
        ("count group (0,1) --one-based", "points run from 1"),
        ("count group (0,1)(1,2)", "disjoint"),
        ("count group (1234)", "write (1 2 3 4)"),
        ("count permutations 16000000", "past the limit of 6000000"),
        ("list permutations 3 --verbatim", "is for --items"),
        ("list permutations 3 --resume", "--output"),
        ("count group --degree 257", "past the limit of 256"),
    ] {
        assert_fails(&run(line), 2, cause);
    }
}

#[test]
fn failures() {
    for (line, cause) in [
        ("get multicombinations 3 -k 5 --rank 21", "rank 21 is out of range: there are 21 rows"),
        ("list permutations 3 --from 7", "rank 7 is out of range"),
        ("rank permutations 3 --item 0_1", "3 items, not 2"),
        ("rank permutations 3 --item 1_1_2 --one-based", "\"1\" occurs too often"),
        ("rank permutations 3 --item 0_1_2 --one-based", "count from 1"),
        ("rank tuples 2 3 --item 2_0", "radix is 2"),
        ("rank alternating 2 --item 1_0", "not in the group"),
        ("sample permutations 4 --take 25 --no-repeats", "only 24"),
        ("rank partitions 6 --item 1_5", "position 0"),
        ("rank product --items a,b --items x --item x_x", "list for position 0"),
        ("rank group (0_1) --item (0_2)", "not in the group"),
        ("get permutations 1 --rank 1", "there is 1 row,"),
        ("sample derangements 1 --take 1", "no rows"),
        ("list permutations --items-file no/such/file", "no/such/file"),
        ("list permutations 3 -o no/such/file", "cannot write to no/such/file"),
    ] {
        assert_fails(&run(line), 1, cause);
    }
}
