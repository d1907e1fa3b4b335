from carpool.folders import sample_folder
from carpool.sites import read_sites


def test_the_sample_lists_are_clean_and_as_their_readme_says():
    sites = read_sites(sorted((sample_folder() / "sites").iterdir()))
    assert (len(sites), len(sites.companies), sites.warnings) == (60, 8, ())
    for positions in sites.companies.values():
        assert [sites[position].role for position in positions].count("pickup") == 1
    assert all(site.name and site.extras["address"] for site in sites)


def test_the_lists_with_rules_are_clean_and_as_their_readme_says():
    sites = read_sites(sorted((sample_folder() / "with-rules").iterdir()))
    assert (len(sites), len(sites.companies), sites.warnings) == (40, 6, ())
    assert len({(site.company, site.shipment) for site in sites}) == 12
    assert all(site.load and site.service_s for site in sites)
    assert {site.company for site in sites if site.latest_s} == set(sites.companies)
