"""CGMES and PowSyBl's IIDM, which pypowsybl reads."""
