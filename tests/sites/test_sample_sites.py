from carpool.folders import sample_folder
from carpool.sites import read_sites


def test_the_sample_lists_are_clean_and_as_their_readme_says():
    sites = read_sites(sorted((sample_folder() / "sites").iterdir()))
    assert (len(sites), len(sites.companies), sites.warnings) == (60, 8, ())
    for positions in sites.companies.values():
        assert [sites[position].role for position in positions].count("pickup") == 1
    assert all(site.name and site.extras["address"] for site in sites)
