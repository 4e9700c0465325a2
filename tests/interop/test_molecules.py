import pytest

import cyclekit as ck
from interop.readings import edges

Chem = pytest.importorskip("rdkit.Chem")


@pytest.mark.parametrize(
    ("smiles", "sizes"),
    [
        ("", []),
        ("[Na+].[Cl-]", []),
        ("c1ccc2[nH]ccc2c1.O", [5, 6]),
        ("C12C3C4C1C5C2C3C45", [4] * 5),
        ("C1CC1" * 200, [3] * 200),
    ],
    ids=["empty", "salt", "indole", "cubane", "polymer"],
)
def test_labels_are_atoms_and_edge_ids_are_bonds(smiles, sizes):
    molecule = Chem.MolFromSmiles(smiles)
    basis = ck.min_cycle_basis(molecule)
    assert [len(ring) for ring in basis] == sizes
    assert basis.graph.num_vertices == molecule.GetNumAtoms()
    for ring in basis:
        assert [molecule.GetBondBetweenAtoms(*e).GetIdx() for e in ring.edges] == list(
            ring.edge_ids
        )
        assert ring.vertices == [u for u, _ in ring.edges]
    ck.verify(Chem.RWMol(molecule), basis)
    assert edges(molecule) == edges(molecule, weight=None)


def test_bonds_may_have_weights():
    molecule = Chem.MolFromSmiles("C1=CC1")
    assert ck.min_cycle_basis(molecule, weight=Chem.Bond.GetBondTypeAsDouble).weight == 4
    for bond in molecule.GetBonds():
        bond.SetDoubleProp("length", 1.5)
    assert ck.min_cycle_basis(molecule, weight="length").weight == 4.5
    with pytest.raises(ck.InputError, match="no edge has the attribute 'size'; there is 'length'"):
        ck.min_cycle_basis(molecule, weight="size")
    with pytest.raises(ck.InputError, match="a molecule is undirected"):
        ck.min_mean_cycle(molecule)
